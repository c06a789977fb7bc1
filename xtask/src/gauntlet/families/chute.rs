//! A slug of grains strikes a curved chute and sweeps round it. The chute is smooth or made of plates.

use super::*;

/// The moduli, in units of the stream's ρv².
const MODULI: Moduli = Moduli::new(1e2, 3e4);

pub fn draw(random: &mut Random, places: &mut Random) -> Scene {
    let radius = random.linear(20.0, 40.0);
    let entry_speed = random.logarithmic(5.0, 50.0);
    let is_plated = random.chance(0.5);
    let plates = is_plated.then(|| random.linear(10.0, 20.0).round());
    let wall = Surface::sliding(random.linear(0.1, 0.4));
    // The speed of a grain that has fallen to the bottom of the chute.
    let speed = (entry_speed.powi(2) + 2.0 * radius).sqrt();
    let moduli = MODULI.times(speed * speed);
    let units = Units::draw(random, &Needs::falling(speed, moduli.stiff));

    let periodic = [false, true, false];
    let corner = DVec3::new(-0.85 * radius, 0.0, -7.0);
    let mut grains = Region::new(corner, corner + DVec3::new(5.0, 5.0, 14.0), periodic)
        .fill(places, 200, SPREAD);
    for grain in &mut grains {
        grain.velocity.z = -entry_speed;
    }
    let (shape, kind) = match plates {
        None => (Shape::tube(Axis::Y, radius), "smooth chute".into()),
        Some(plates) => {
            let corners = (0..=plates as u32).map(|corner| {
                let angle = (160.0 + 220.0 * f64::from(corner) / plates).to_radians();
                radius * DVec3::new(angle.cos(), 0.0, angle.sin())
            });
            let (corners, kind) = (corners.collect(), format!("chute of {plates} plates"));
            (Shape::Plates { corners }, kind)
        }
    };
    let duration = 1.8 * radius / entry_speed.midpoint(speed);
    let corner = DVec3::new(radius + 2.0, 5.0, radius + 2.0);
    Scene {
        description: format!(
            "A stream enters a {kind}, {radius:.0} diameters in radius, at {:.2e} m/s.",
            entry_speed * units.speed
        ),
        units,
        duration,
        bounds: [(-corner).with_y(0.0), corner],
        periodic,
        restitution: random.linear(0.2, 0.8),
        surface: Surface::sliding(random.linear(0.1, 0.5)),
        cohesion: 0.0,
        grains,
        bodies: vec![Body::fixed("chute", shape, wall)],
        quantity: Signal::KineticEnergy.mean("kinetic energy past the bend", 0.8 * duration),
        closed_form: None,
        moduli,
    }
}
