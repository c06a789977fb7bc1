use std::io::Read;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::read::ZlibDecoder;
use glam::DQuat;
use granule_io::{Array, Collection, write_points, write_triangles};
use serde_json::json;
use tempfile::TempDir;

use super::*;

const DIAMETER: f64 = 0.01;

/// A cube of ten particles a side, off any lattice.
fn bed(corner: DVec3) -> Vec<DVec3> {
    let site = |index: u32| DVec3::from([index % 10, index / 10 % 10, index / 100].map(f64::from));
    let centre = |index| corner + DIAMETER * (site(index) + 0.1 * f64::from(index).sin());
    (0..1_000).map(centre).collect()
}

/// A bowl of 2 `side`² triangles.
fn bowl(side: u32) -> Vec<[DVec3; 3]> {
    let point = |x: u32, y: u32| {
        let [x, y] = [x, y].map(|index| f64::from(index) / f64::from(side));
        DVec3::new(x, y, x * x + y * y)
    };
    let squares = (0..side).flat_map(|x| (0..side).map(move |y| (x, y)));
    squares
        .flat_map(|(x, y)| {
            [(x + 1, y), (x, y + 1)].map(|(u, v)| [point(x, y), point(u, v), point(x + 1, y + 1)])
        })
        .collect()
}

fn mapped(triangles: Vec<[DVec3; 3]>, map: impl Fn(DVec3) -> DVec3) -> Vec<[DVec3; 3]> {
    triangles.iter().map(|corners| corners.map(&map)).collect()
}

/// A folder of frames at whole seconds, each with the body that `body` gives for that time.
fn filmed(frames: u32, centres: &[DVec3], body: impl Fn(f64) -> Vec<[DVec3; 3]>) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let diameters = [Array::Scalars("diameter", &vec![DIAMETER; centres.len()])];
    write_points(folder.path().join("bed.vtp"), centres, &diameters).unwrap();
    let mut collection = Collection::new(folder.path().join(COLLECTION));
    for time in (0..frames).map(f64::from) {
        let file = format!("{time}.vtp");
        write_triangles(folder.path().join(&file), &body(time), &[]).unwrap();
        (collection.add_frame(time, &[("particles", "bed.vtp"), ("body bowl", &file)])).unwrap();
    }
    folder
}

/// The centres of the first frame, read as the viewer reads them.
fn centres(replay: &Replay) -> Vec<DVec3> {
    let frame = json!(replay.frames[0]);
    let mut bytes = Vec::new();
    let deflated = BASE64_STANDARD.decode(&replay.blocks[0]).unwrap();
    (ZlibDecoder::new(&deflated[..]).read_to_end(&mut bytes)).unwrap();
    let mut numbers = bytes.split_inclusive(|byte| *byte < 0x80).map(|bytes| {
        let value = (bytes.iter().rev()).fold(0, |value, byte| value << 7 | i64::from(byte & 0x7f));
        (value >> 1) ^ -(value & 1)
    });
    let mut centres = vec![replay.origin; frame["count"].as_u64().unwrap() as usize];
    for axis in [2, 1, 0] {
        let mut site = 0;
        for centre in &mut centres {
            site += numbers.next().unwrap();
            centre[axis] += site as f64 * frame["step"].as_f64().unwrap();
        }
    }
    centres
}

#[test]
fn strays_and_a_far_origin_cost_neither_precision_nor_the_view() {
    let bed = bed(DVec3::splat(1e7));
    let strays = [DVec3::splat(-1e300), DVec3::splat(1e7 + 50.0), DVec3::NAN];
    let all = [&bed[..], &strays].concat();
    let folder = filmed(1, &all, |_| Vec::new());
    let replay = read(folder.path(), usize::MAX).replay.unwrap();
    assert!((replay.view.size() - 10.0 * DIAMETER).abs().max_element() < DIAMETER);
    let shown = centres(&replay);
    assert_eq!(shown.len(), all.len() - 1);
    for centre in bed {
        let is_near = |shown: &DVec3| shown.distance(centre) < DIAMETER / 200.0;
        assert!(shown.iter().any(is_near));
    }
}

#[test]
fn frames_are_thinned_to_the_room_and_the_page_is_told() {
    // The bowl grows, so each frame has a new mesh, which the estimate does not foresee.
    let grown = |time: f64| mapped(bowl(20), |corner| corner * (1.0 + time));
    let folder = filmed(40, &bed(DVec3::ZERO), grown);
    let room = 80_000;
    let found = read(folder.path(), room);
    let replay = found.replay.unwrap();
    let times = Vec::from_iter(replay.frames.iter().map(|frame| frame.time.unwrap()));
    let bytes = replay.blocks.concat().len() + json!(replay).to_string().len();
    assert!((room / 2..room).contains(&bytes), "{bytes}");
    assert_eq!((times[0], times[times.len() - 1]), (0.0, 39.0));
    assert!(found.notes[0].contains(&format!("{} of the 40 frames", times.len())));
}

#[test]
fn a_turning_body_is_stored_once() {
    let turn = |time: f64| DQuat::from_rotation_y(time);
    let turned = |time| mapped(bowl(5), |corner| turn(time) * corner);
    let folder = filmed(3, &bed(DVec3::ZERO), turned);
    let replay = read(folder.path(), usize::MAX).replay.unwrap();
    assert_eq!(replay.meshes.len(), 1);
    let pose = serde_json::from_value(json!(replay.frames[2].bodies[0])["pose"].take()).unwrap();
    let moved = glam::DAffine3::from_cols_array(&pose).transform_point3(DVec3::X - replay.origin);
    assert!((moved + replay.origin).distance(turn(2.0) * DVec3::X) < 1e-9);
}

#[test]
fn a_large_mesh_is_simplified_to_its_allowance() {
    let triangles = |most| json!(mesh::pack(&bowl(40), most, 0).0)["triangles"].as_u64();
    assert_eq!(triangles(3_200), Some(3_200));
    assert!((200..=500).contains(&triangles(500).unwrap()));
}
