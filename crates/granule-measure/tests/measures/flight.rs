//! What is in flight, among piles and flows of known shape. Balls have a diameter of 1 unless a test scales them.

use glam::{DQuat, DVec3, dvec3};
use granule_measure::{Ball, Ground, MeasureError, Surface, in_flight};

use crate::surfaces::{cone, solid};

const G: f64 = 9.81;

/// Diameters at which the balls of a close packing overlap a little, as under load, or only just touch.
const PRESSED: f64 = 1.001;
const LOOSE: f64 = 1.0;

type Moving = Vec<(Ball, DVec3)>;

fn moving(balls: Vec<Ball>, diameter: f64, velocity: impl Fn(DVec3) -> DVec3) -> Moving {
    let with_velocity = |ball: Ball| (Ball { diameter, ..ball }, velocity(ball.position));
    balls.into_iter().map(with_velocity).collect()
}

/// The balls that are not in flight. They must be the same at any size and in any pose.
fn kept(all: &Moving) -> Vec<Ball> {
    let flying = |scale: f64, turn: DQuat| {
        let placed = |&(ball, velocity): &(Ball, DVec3)| {
            let (position, diameter) = (turn * ball.position * scale, ball.diameter * scale);
            (
                Ball {
                    position,
                    diameter,
                    ..ball
                },
                turn * velocity * scale.sqrt(),
            )
        };
        let (balls, velocities): (Vec<_>, Vec<_>) = all.iter().map(placed).unzip();
        in_flight(
            &balls,
            &velocities,
            turn * DVec3::NEG_Z * G,
            &Ground::default(),
        )
        .unwrap()
    };
    let is_flying = flying(1.0, DQuat::IDENTITY);
    assert!(is_flying == flying(1e-4, DQuat::from_rotation_x(2.0)));
    let pairs = all.iter().zip(is_flying);
    Vec::from_iter(pairs.filter_map(|(&(ball, _), flies)| (!flies).then_some(ball)))
}

fn height(balls: &[Ball]) -> f64 {
    let surface = Surface::new(balls, DVec3::Z).unwrap();
    surface.height_map(2.0).unwrap().greatest_depth()
}

/// The downward velocity after a drop from rest through this height.
fn after_drop(height: f64) -> DVec3 {
    DVec3::NEG_Z * (2.0 * G * height.max(0.0)).sqrt()
}

#[test]
fn a_dense_stream_that_lands_on_a_cone_is_no_part_of_it() {
    let flank = |at: DVec3| (22.0 - at.truncate().length()) * 30_f64.to_radians().tan();
    let column = solid(|at| at.truncate().length() < 5.0 && (flank(at)..30.0).contains(&at.z));
    let from_rest = |at: DVec3| after_drop(30.0 - at.z);
    for stream in [
        moving(column.clone(), LOOSE, from_rest),
        moving(column.clone(), LOOSE, |_| after_drop(3.0)),
        // Cohesion keeps the contacts of a stream pressed.
        moving(column.clone(), PRESSED, |at| after_drop(32.0 - at.z)),
    ] {
        for diameter in [LOOSE, PRESSED] {
            let pile = moving(cone(30.0), diameter, |_| DVec3::ZERO);
            let all = [&pile[..], &stream].concat();
            assert!(height(&Vec::from_iter(all.iter().map(|both| both.0))) > 28.0);
            assert!(kept(&all) == Vec::from_iter(pile.iter().map(|both| both.0)));
        }
    }
}

#[test]
fn the_load_of_a_belt_ends_where_it_is_thrown_off() {
    for speed in [2.0, 6.0, 25.0] {
        let fall = |at: DVec3| 0.5 * G * (at.x.max(0.0) / speed).powi(2);
        let layer = solid(|at| at.y.abs() < 4.0 && (0.0..4.0).contains(&(at.z + fall(at))));
        let load = moving(layer, LOOSE, |at| DVec3::X * speed + after_drop(fall(at)));
        let kept = kept(&load);
        assert!(kept.iter().all(|ball| fall(ball.position) <= 1.0));
        let on_belt = |ball: &&Ball| ball.position.x < 0.0;
        assert_eq!(
            kept.iter().filter(on_belt).count(),
            load.iter().map(|both| &both.0).filter(on_belt).count()
        );
    }
}

#[test]
fn supported_flows_are_not_in_flight_at_any_speed() {
    let downhill = dvec3(-0.8, 0.0, -0.6);
    let depth = |at: DVec3| at.dot(dvec3(0.6, 0.0, -0.8));
    let bed = solid(|at| at.y.abs() < 3.5 && at.x.hypot(at.z) < 20.0 && depth(at) > 0.0);
    let layer =
        solid(|at| at.y.abs() < 3.5 && at.length() < 25.0 && (0.0..3.0).contains(&depth(at)));
    let block = solid(|at| at.abs().max_element() < 6.0);
    for speed in [1.0, 10.0, 100.0] {
        // A drum's surface shears over the bed.
        let shear = |at: DVec3| downhill * speed * (1.0 - depth(at) / 6.0).max(0.0);
        // A layer on a rough chute gains a fifth of the energy that it would in free fall.
        let slide = |at: DVec3| downhill * (speed * speed + 0.4 * G * (25.0 - at.z)).sqrt();
        // The core of a silo sinks faster than its sides, and a lift takes all down at once.
        let core = |at: DVec3| DVec3::NEG_Z * speed.min(10.0) * (6.0 - at.x) / 12.0;
        for flow in [
            moving(bed.clone(), LOOSE, shear),
            moving(layer.clone(), LOOSE, slide),
            moving(block.clone(), PRESSED, core),
            moving(block.clone(), PRESSED, |_| DVec3::NEG_Z * speed),
        ] {
            assert_eq!(kept(&flow).len(), flow.len(), "at {speed} m/s");
        }
    }
}

#[test]
fn a_ball_that_bounces_under_a_stream_is_in_flight() {
    let ball = |z: f64| Ball {
        position: DVec3::Z * z,
        diameter: 1.0,
        mass: 1.0,
    };
    let mut all = moving(Vec::from([0.0, 1.0, 2.0].map(ball)), PRESSED, |_| {
        DVec3::ZERO
    });
    all.push((ball(3.1), -after_drop(0.5)));
    assert_eq!(kept(&all).len(), 4);
    all.push((ball(9.0), after_drop(5.0)));
    assert_eq!(kept(&all).len(), 3);
}

#[test]
fn neither_the_air_over_a_lower_pile_nor_a_perched_ball_adds_height() {
    let layer = |z: f64| {
        let site = move |index: i32| dvec3(f64::from(index % 8), f64::from(index / 8), z) + 0.5;
        (0..64).map(move |index| Ball {
            position: site(index),
            diameter: 1.0,
            mass: 1.0,
        })
    };
    let mut balls = Vec::from_iter([0.0, 1.0, -20.0].into_iter().flat_map(layer));
    assert_eq!(height(&balls), 2.0);
    // It rests in a hollow, and is large enough to hide all four balls of its cell.
    balls.push(Ball {
        position: dvec3(3.0, 3.0, 2.4),
        diameter: 1.3,
        mass: 1.0,
    });
    assert_eq!(height(&balls), 2.0);
}

#[test]
fn flight_needs_gravity_and_a_velocity_for_each_ball() {
    let balls = [Ball {
        position: DVec3::ZERO,
        diameter: 1.0,
        mass: 1.0,
    }];
    assert_eq!(
        in_flight(&balls, &[after_drop(9.0)], DVec3::NEG_Z, &Ground::default()),
        Ok(vec![true])
    );
    assert_eq!(
        in_flight(&balls, &[after_drop(9.0)], DVec3::ZERO, &Ground::default()),
        Ok(vec![false])
    );
    assert_eq!(
        in_flight(&balls, &[], DVec3::NEG_Z, &Ground::default()),
        Err(MeasureError::Counts(1, 0))
    );
}

#[test]
fn a_second_pile_that_only_settles_is_not_in_flight() {
    let piles = solid(|at| at.abs().max_element() < 6.0 && !(0.0..3.0).contains(&at.x));
    let all = moving(piles, LOOSE, |_| DVec3::NEG_Z * 1e-6);
    assert_eq!(kept(&all).len(), all.len());
}
