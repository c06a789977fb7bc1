//! The size of the page at scales that are too slow for every test run. The reports are kept in
//! `target/tmp/`, for the viewer's own measurement.

use std::fs;
use std::path::Path;
use std::time::Instant;

use glam::DVec3;
use granule_io::{Array, Collection, write_points};

/// A value from 0 to 1 that has no pattern to be compressed.
fn noise(seed: usize) -> f64 {
    (seed as f64 * 12.9898).sin().mul_add(43_758.5, 1e6).fract()
}

/// Writes a cube of particles with random sizes, speeds and materials, and gives its page.
fn page(particles: usize, frames: usize) -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{particles}x{frames}"));
    fs::create_dir_all(folder.join("frames")).unwrap();
    let side = (particles as f64).cbrt().ceil() as usize;
    let scalars = |salt: usize| (0..particles).map(move |index| noise(salt * particles + index));
    let diameters = Vec::from_iter(scalars(0).map(|share| 0.006 + 0.004 * share));
    let materials = Vec::from_iter(scalars(1).map(|share| i64::from(share < 0.5)));
    let ids = Vec::from_iter(0..particles as i64);
    let mut collection = Collection::new(folder.join("frames.pvd"));
    for frame in 0..frames {
        // Frames are packed one by one, so repeating a few saves the disk and changes nothing.
        let file = format!("frames/{}.vtp", frame % 3);
        if frame < 3 {
            let random = |index: usize| {
                DVec3::from([0, 1, 2].map(|axis| noise(9 * index + 3 * frame + axis)))
            };
            let site = |index: usize| {
                DVec3::from([1, side, side * side].map(|stride| (index / stride % side) as f64))
            };
            let centres = Vec::from_iter(
                (0..particles).map(|index| 0.01 * (site(index) + 0.5 * random(index))),
            );
            let velocities = Vec::from_iter((0..particles).map(|index| random(index + particles)));
            let arrays = [
                Array::Integers("id", &ids),
                Array::Scalars("diameter", &diameters),
                Array::Vectors("velocity", &velocities),
                Array::Vectors("spin", &velocities),
                Array::Integers("material", &materials),
                Array::Integers("aggregate", &vec![-1; particles]),
            ];
            write_points(folder.join(&file), &centres, &arrays).unwrap();
        }
        (collection.add_frame(frame as f64, &[("particles", &file)])).unwrap();
    }
    let start = Instant::now();
    let report = granule_report::write_report(&folder).unwrap();
    let seconds = start.elapsed().as_secs_f64();
    fs::remove_dir_all(folder.join("frames")).unwrap();
    let page = fs::read_to_string(&report.path).unwrap();
    let (shown, megabytes) = (page.matches("id=\"block-").count(), page.len() as f64 / 1e6);
    println!(
        "{}: {shown} frames, {megabytes:.1} MB, {seconds:.1} s",
        report.path.display()
    );
    assert!(megabytes < 50.0);
    page
}

#[test]
#[ignore = "slow without --release"]
fn fifty_frames_of_100_000_particles_are_kept_whole() {
    assert!(!page(100_000, 50).contains("The replay shows"));
}

#[test]
#[ignore = "slow without --release"]
fn a_million_particles_are_thinned() {
    assert!(page(1_000_000, 50).contains("1 in 4 of the particles"));
}

#[test]
#[ignore = "slow without --release"]
fn ten_thousand_frames_are_thinned() {
    assert!(page(1_000, 10_000).contains("500 of the 10000 frames"));
}
