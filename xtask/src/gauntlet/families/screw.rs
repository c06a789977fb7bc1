//! A level screw conveyor carries a shallow charge along its tube.
//!
//! No grain is lifted over the shaft, so each stays in its pocket and advances one pitch in a turn.

use super::*;

const MODULI: Moduli = Moduli::new(1e2, 1e5);
const RADIUS: f64 = 5.0;
const SHAFT: f64 = 1.5;
/// The least axial distance from a grain's centre to the flight at the start. It leaves room for LAMMPS's flight, which
/// is made of spheres.
const CLEARANCE: f64 = 1.3;
const POCKETS: u32 = 3;
/// The number of turns that the screw makes. The charge settles during the first.
const TURNS: f64 = 2.5;

pub fn draw(random: &mut Random, places: &mut Random) -> Scene {
    let froude = random.logarithmic(0.1, 0.6);
    let speed = (froude / RADIUS).sqrt();
    let pitch = random.linear(7.0, 10.0);
    let wall = Surface::sliding(random.linear(0.1, 0.35));
    let units = Units::draw(random, &Needs::falling(3.0, MODULI.stiff));

    // The flight passes under the shaft three quarters of a pitch into each turn. A pocket is filled
    // as a straight slab, of which only the grains that are clear of the flight are kept.
    let low = DVec3::new(0.0, -RADIUS, -RADIUS);
    let high = DVec3::new(pitch, RADIUS, -SHAFT);
    let region = Region::new(low, high, [false; 3]).within_tube(Axis::X, RADIUS);
    let mut grains = Vec::new();
    for pocket in 0..POCKETS {
        for mut grain in region.fill(places, (9.0 * pitch) as usize, SPREAD) {
            grain.position.x += pitch * (f64::from(pocket) + 0.75);
            grains.push(grain);
        }
    }
    grains.retain(|grain| {
        let DVec3 { x, y, z } = grain.position;
        let past_flight = (x - pitch * z.atan2(y) / TAU).rem_euclid(pitch);
        (CLEARANCE..pitch - CLEARANCE).contains(&past_flight)
    });
    let turn = TAU / speed;
    let (axis, radius) = (Axis::X, SHAFT);
    let length = pitch * (f64::from(POCKETS) + TURNS + 1.5);
    let radii = [SHAFT - 0.1, RADIUS + 0.1];
    let flight = Shape::Flight { radii, pitch };
    let corner = DVec3::splat(RADIUS + 1.0);
    Scene {
        description: format!(
            "A screw with a pitch of {pitch:.1} diameters turns at a Froude number of {froude:.2}."
        ),
        units,
        duration: TURNS * turn,
        bounds: [(-corner).with_x(-1.0), corner.with_x(length)],
        periodic: [false; 3],
        restitution: random.linear(0.2, 0.6),
        surface: Surface::sliding(random.linear(0.2, 0.5)),
        cohesion: 0.0,
        grains,
        bodies: vec![
            Body::fixed("tube", Shape::tube(axis, RADIUS), wall),
            Body::fixed("shaft", Shape::Shaft { axis, radius }, wall).spinning(axis, -speed),
            Body::fixed("flight", flight, wall).spinning(axis, -speed),
        ],
        quantity: Signal::CentreX.change("distance conveyed", turn),
        closed_form: Some(pitch * (TURNS - 1.0)),
        moduli: MODULI,
    }
}
