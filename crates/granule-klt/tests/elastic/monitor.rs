//! The monitor's verdicts against the true errors, on the bodies that its constants were fitted to and on others.
//!
//! The constants come from the paper's beam, the bar of the benchmarks and [`calibration_bodies`]. Nothing may be fitted
//! to [`other_bodies`]. Run with `--nocapture` to see every run.

use glam::{DVec3, IVec3, ivec3};
use granule_klt::{Body, Drive, ModeCount, Potential, Relax, Support};

use crate::{PAPER, Track, full, hybrid, random, strip, trained};

const DURATION: f64 = 2.0;

/// The sites of a cubic lattice within a box that `has`, slightly disordered and bonded, with those at x < 2 in a support.
fn bonded(size: IVec3, stiffness: f64, has: impl Fn(IVec3) -> bool) -> Body {
    let site = |index: i32| {
        ivec3(
            index % size.x,
            index / size.x % size.y,
            index / (size.x * size.y),
        )
    };
    let sites = Vec::from_iter(
        (0..size.element_product())
            .map(site)
            .filter(|&site| has(site)),
    );
    let mut disorder = random(7, size.y == 1);
    let positions = sites.iter().map(|site| site.as_dvec3() + 0.02 * disorder());
    let potential = Potential::Bonds {
        stiffness,
        reach: 1.55,
    };
    let mut body = Body::new(positions.collect(), vec![0.01; sites.len()], potential);
    body.planar = size.y == 1;
    let held = (0..sites.len() as u32).filter(|&index| sites[index as usize].x < 2);
    body.supports = vec![Support::new(held.collect(), Drive::Clamped)];
    body
}

fn calibration_bodies() -> [(&'static str, Body); 4] {
    let is_on_ring = |site: IVec3| (49..=100).contains(&site.distance_squared(ivec3(10, 0, 10)));
    let mut plate = bonded(ivec3(12, 7, 2), 2e3, |_| true);
    plate.damping = 2.0;
    [
        ("plate", plate),
        (
            "bracket",
            bonded(ivec3(18, 1, 14), 1e4, |site| site.z < 3 || site.x > 14),
        ),
        ("ring", bonded(ivec3(21, 1, 21), 1e4, is_on_ring)),
        (
            "fork",
            bonded(ivec3(22, 1, 9), 3e4, |site| {
                site.x < 6 || site.z < 2 || site.z > 5
            }),
        ),
    ]
}

fn other_bodies() -> [(&'static str, Body); 5] {
    let mut hanging = bonded(ivec3(20, 1, 4), 5e4, |_| true);
    (hanging.gravity, hanging.relax, hanging.damping) = (DVec3::NEG_Z * 9.81, Relax::Loaded, 0.5);
    let mut crystal = strip(30, 4, PAPER);
    let held = (0..120).filter(|index| index % 30 < 2);
    (crystal.supports, crystal.relax) = (
        vec![Support::new(held.collect(), Drive::Clamped)],
        Relax::Free,
    );
    let is_on_frame = |site: IVec3| !((3..17).contains(&site.x) && (2..8).contains(&site.z));
    [
        (
            "channel",
            bonded(ivec3(14, 5, 4), 1.5e3, |site| site.z < 2 || site.y < 2),
        ),
        ("frame", bonded(ivec3(20, 1, 10), 1.5e4, is_on_frame)),
        (
            "wedge",
            bonded(ivec3(28, 1, 7), 6e3, |site| 5 * site.z < 35 - site.x),
        ),
        ("hanging beam", hanging),
        ("crystal", crystal),
    ]
}

fn sine(amplitude: DVec3, frequency: f64) -> Drive {
    Drive::Sine {
        amplitude,
        frequency,
    }
}

fn step(amplitude: DVec3, rise: f64) -> Drive {
    Drive::Step { amplitude, rise }
}

/// Trains three models of each body, on the first or the last drive, and runs each under all. Returns how many runs warn
/// and how many there are, among those that are under 2% off and among those that are over 10% off.
fn verdicts(bodies: &[(&str, Body)], drives: [Drive; 6]) -> [[usize; 2]; 2] {
    let mut runs = Vec::new();
    for (name, body) in bodies {
        let driven = drives.clone().map(|drive| {
            let mut body = body.clone();
            body.supports[0].drive = drive;
            body
        });
        let references = driven
            .each_ref()
            .map(|body| Track::new(&mut full(body), DURATION, None));
        for (lesson, modes) in [
            (0, ModeCount::default()),
            (0, ModeCount::Count(4)),
            (5, ModeCount::default()),
        ] {
            let (model, _) = trained(&driven[lesson], DURATION, None, |training| {
                training.modes = modes
            });
            for (index, (body, reference)) in driven.iter().zip(&references).enumerate() {
                let mut dynamics = hybrid(body, &model);
                let Ok(track) = Track::attempt(&mut dynamics, DURATION, None) else {
                    // A run that diverges fails, and so gives no wrong number.
                    continue;
                };
                let error = track.error(reference);
                let trust = dynamics.trust();
                println!(
                    "{name}, trained on drive {lesson} with {modes:?}, drive {index}: {error:.4}, estimated {:.4}",
                    trust.estimated_error
                );
                runs.push((error, trust.lost_at.is_some()));
            }
        }
    }
    let [good, _, poor] = [0.0..0.02, 0.02..0.1, 0.1..f64::INFINITY].map(|range| {
        let within = || runs.iter().filter(|run| range.contains(&run.0));
        let [warned, all] = [within().filter(|run| run.1).count(), within().count()];
        println!("errors in {range:?}: {warned} of {all} warn");
        [warned, all]
    });
    [good, poor]
}

#[test]
fn a_motion_far_larger_than_that_of_training_does_not_go_wrong_in_silence() {
    let drives = [
        sine(DVec3::Z * 0.2, 0.5),
        sine(DVec3::Z * 0.1, 0.7),
        sine(DVec3::Z * 0.05, 3.0),
        sine(DVec3::Z * 2.0, 0.5),
        sine(DVec3::X * 0.2, 0.5),
        step(DVec3::Z * 0.2, 0.1),
    ];
    let [good, poor] = verdicts(&calibration_bodies(), drives);
    assert!(poor[1] >= 10 && poor[0] == poor[1], "{poor:?}");
    assert!(good[1] >= 10 && 5 * good[0] <= good[1], "{good:?}");
}

#[test]
fn poor_runs_are_told_from_good_ones_on_bodies_that_nothing_was_fitted_to() {
    let drives = [
        sine(DVec3::Z * 0.15, 0.8),
        sine(DVec3::Z * 0.3, 0.4),
        sine(DVec3::Z * 0.1, 2.0),
        sine(DVec3::Z * 0.9, 0.8),
        Drive::Triangle {
            amplitude: DVec3::new(0.03, 0.0, 0.2),
            frequency: 0.6,
        },
        step(DVec3::Z * 0.25, 0.2),
    ];
    // The estimate is no bound. It misses a few of the poor runs, as the manual says, and this keeps that from growing.
    let [good, poor] = verdicts(&other_bodies(), drives);
    assert!(poor[1] >= 10 && 10 * poor[0] >= 9 * poor[1], "{poor:?}");
    assert!(good[1] >= 10 && 5 * good[0] <= good[1], "{good:?}");
}
