use glam::{DQuat, DVec3};
use granule_measure::{Ball, MeasureError, Surface, centre_of_mass};
use proptest::prelude::*;

use crate::{point, rotation, seeded};

fn ball(position: DVec3) -> Ball {
    Ball {
        position,
        diameter: 1.0,
        mass: 1.0,
    }
}

/// Balls of unit diameter cut from a close packing, which is askew so that no face is smooth.
pub fn solid(is_inside: impl Fn(DVec3) -> bool) -> Vec<Ball> {
    let askew = DQuat::from_scaled_axis(DVec3::new(0.37, 0.61, 0.23));
    let range = || -48..=48;
    (range().flat_map(|x| range().flat_map(move |y| range().map(move |z| [x, y, z]))))
        .filter(|site| site.iter().sum::<i32>() % 2 == 0)
        .map(|site| askew * DVec3::from(site.map(f64::from)) * 0.5_f64.sqrt())
        .filter(|position| is_inside(*position))
        .map(ball)
        .collect()
}

pub fn cone(degrees: f64) -> Vec<Ball> {
    solid(|at| at.z > 0.0 && at.z < (22.0 - at.truncate().length()) * degrees.to_radians().tan())
}

/// Against a wall at x = -15, and falling to nothing at x = 10.
fn wedge(degrees: f64) -> Vec<Ball> {
    solid(|at| {
        at.x > -15.0
            && at.y.abs() < 6.0
            && at.z > 0.0
            && at.z < (10.0 - at.x) * degrees.to_radians().tan()
    })
}

/// Upright columns of balls, 20 wide.
fn slab(length: i32, depth: i32) -> Vec<Ball> {
    ((0..length).flat_map(|x| (0..20).flat_map(move |y| (0..depth).map(move |z| [x, y, z]))))
        .map(|site| ball(DVec3::from(site.map(f64::from)) + 0.5))
        .collect()
}

fn surface(balls: &[Ball]) -> Surface {
    Surface::new(balls, DVec3::Z).unwrap()
}

#[track_caller]
fn assert_angle(angle: Option<f64>, degrees: f64, tolerance: f64) {
    let found = angle.unwrap().to_degrees();
    assert!(
        (found - degrees).abs() < tolerance,
        "{found} is not {degrees}"
    );
}

#[test]
fn the_centre_of_mass_weighs_each_ball() {
    let heavy = Ball {
        mass: 3.0,
        ..ball(DVec3::new(5.0, 1.0, 1.0))
    };
    assert_eq!(
        centre_of_mass(&[ball(DVec3::ONE), heavy]),
        Some(DVec3::new(4.0, 1.0, 1.0))
    );
    assert_eq!(centre_of_mass(&[]), None);
}

#[test]
fn a_cone_has_its_angle_and_height() {
    for degrees in [20.0, 30.0, 42.0] {
        let surface = surface(&cone(degrees));
        assert_angle(surface.overall_slope(), degrees, 1.0);
        let map = surface.height_map(2.0).unwrap();
        let height = |radius: f64| (22.0 - radius) * f64::to_radians(degrees).tan();
        assert!((map.height_at(DVec3::new(11.0, 1.0, 99.0)).unwrap() - height(11.0)).abs() < 0.5);
        // The lowest balls reach half a diameter below the base.
        assert!((map.greatest_depth() - 0.5 - height(1.4)).abs() < 1.0);
        assert_eq!(map.height_at(DVec3::X * 30.0), None);
    }
}

#[test]
fn each_flank_of_a_ridge_has_its_own_angle() {
    let ridge = surface(&solid(|at| {
        at.x.abs() < 12.0 && at.z > 0.0 && at.z < 10.0 + f64::min(at.y, -0.5 * at.y)
    }));
    assert_angle(ridge.slope(DVec3::Y, |at| at.y < 0.0), 45.0, 1.0);
    assert_angle(ridge.slope(DVec3::Y, |at| at.y > 0.0), -26.57, 1.0);
    assert_angle(ridge.slope(DVec3::X, |_| true), 0.0, 1.0);
    assert_eq!(ridge.slope(DVec3::Y, |at| at.y > 50.0), None);
    assert_eq!(ridge.slope(DVec3::Z, |_| true), None);
}

#[test]
fn a_drum_has_the_angle_of_its_chord() {
    let bed = surface(&solid(|at| {
        at.y.abs() < 3.5 && at.x.hypot(at.z) < 20.0 && at.z < at.x * 40_f64.to_radians().tan() - 3.0
    }));
    assert_angle(bed.slope(DVec3::X, |at| at.x.abs() < 10.0), 40.0, 1.0);
    assert_angle(bed.overall_slope(), 40.0, 1.5);
}

#[test]
fn a_pile_one_ball_thick_has_a_slope() {
    let stairs: Vec<_> = (slab(20, 20).into_iter())
        .filter(|ball| ball.position.y < 1.0 && ball.position.z <= ball.position.x)
        .collect();
    assert_angle(surface(&stairs).overall_slope(), 45.0, 1e-9);
}

#[test]
fn a_level_bed_has_no_flanks() {
    let bed = solid(|at| at.abs().max_element() < 9.0);
    assert_eq!(surface(&bed).overall_slope(), None);
}

#[test]
fn a_long_toe_does_not_flatten_the_slope() {
    let mut balls = wedge(35.0);
    balls.extend(
        slab(30, 1)
            .iter()
            .map(|toe| ball(toe.position + DVec3::new(9.0, -10.0, -0.5))),
    );
    let surface = surface(&balls);
    assert!(
        surface
            .height_map(2.0)
            .unwrap()
            .height_at(DVec3::X * 30.0)
            .is_some()
    );
    assert_angle(surface.slope(DVec3::X, |_| true), -35.0, 1.0);
}

#[test]
fn the_height_error_counts_raised_and_bare_ground() {
    let map = |length, depth| surface(&slab(length, depth)).height_map(2.0).unwrap();
    assert_eq!(map(20, 5).rms_error(&map(20, 5)), Ok(0.0));
    assert_eq!(map(20, 5).rms_error(&map(20, 8)), Ok(3.0));
    // Three rows of cells agree, the next is an edge, and one is bare in the shorter slab.
    assert_eq!(map(6, 4).rms_error(&map(10, 4)), Ok(2.0));
    assert_eq!(map(10, 4).rms_error(&map(6, 4)), Ok(2.0));
}

#[test]
fn bad_input_is_refused() {
    let error = |balls: &[Ball], up| Surface::new(balls, up).unwrap_err();
    assert_eq!(error(&[], DVec3::Z), MeasureError::Empty);
    assert_eq!(error(&[ball(DVec3::X)], DVec3::ZERO), MeasureError::Up);
    assert_eq!(
        error(&[ball(DVec3::X), ball(DVec3::NAN)], DVec3::Z),
        MeasureError::Ball(1)
    );
    let lone = surface(&[ball(DVec3::X)]);
    assert_eq!(
        lone.height_map(0.0).unwrap_err(),
        MeasureError::Spacing(0.0)
    );
    let [fine, coarse] = [1.0, 2.0].map(|spacing| lone.height_map(spacing).unwrap());
    assert_eq!(fine.rms_error(&coarse), Err(MeasureError::Grids));
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_wedge_keeps_its_angle_in_any_pose_and_size(
        degrees in 15.0..45.0, turn in rotation(), shift in point(1e3), scale in 1e-4..10.0
    ) {
        let moved = |ball: Ball| Ball { position: turn * ball.position * scale + shift, diameter: scale, ..ball };
        let balls: Vec<_> = wedge(degrees).into_iter().map(moved).collect();
        let surface = Surface::new(&balls, turn * DVec3::Z * 9.81).unwrap();
        assert_angle(surface.slope(turn * DVec3::NEG_X, |_| true), degrees, 1.0);
        assert_angle(surface.overall_slope(), degrees, 1.5);
    }

    #[test]
    fn airborne_grains_change_nothing(strays in prop::collection::vec(point(15.0), 1..200)) {
        let mut balls = cone(30.0);
        let clean = surface(&balls);
        balls.extend(strays.iter().map(|stray| ball(*stray + DVec3::Z * 30.0)));
        let dusty = surface(&balls);
        prop_assert_eq!(clean.overall_slope(), dusty.overall_slope());
        let [clean, dusty] = [clean, dusty].map(|surface| surface.height_map(2.0).unwrap());
        prop_assert_eq!(clean.rms_error(&dusty), Ok(0.0));
    }
}
