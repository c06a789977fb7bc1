//! Air, adhesion and wear, each on separate grains.

use std::f64::consts::PI;

use glam::{DVec3, dvec3};

use super::{Check, EARTH, FLOOR, Random, Reading, Stuff, WEIGHTLESS, list, vector, wall};

/// The number of grains in a scene that has a range of them.
const COUNT: u32 = 200;

/// Even shares from 0 to 1, each with a place of its own in the plane z = 0, so many metres from the next.
fn row(spacing: f64) -> impl Iterator<Item = (f64, DVec3)> + Clone {
    (0..COUNT).map(move |index| {
        let place = dvec3((index % 15).into(), (index / 15).into(), 0.0) * spacing;
        ((f64::from(index) + 0.5) / f64::from(COUNT), place)
    })
}

/// A sphere or a clump is thrown into a gust, and nears its terminal speed. The reference takes 20,000 midpoint steps.
pub fn settling(random: &mut Random) -> Check {
    let stuff = Stuff::draw(random, [5e-6, 0.05]);
    let (density, viscosity) = (random.logarithmic(0.3, 10.0), random.linear(1e-5, 5e-5));
    let falling = EARTH * (1.0 - density / stuff.density);
    let rate = |slip: f64| {
        let reynolds = (density * slip * stuff.diameter / viscosity).max(1e-30);
        let coefficient = (24.0 / reynolds * (1.0 + 0.15 * reynolds.powf(0.687))).max(0.44);
        0.75 * coefficient * reynolds * viscosity / (stuff.density * stuff.diameter.powi(2))
    };
    let terminal = (0..200).fold(1.0, |speed: f64, _| (speed * falling / rate(speed)).sqrt());
    let duration = (terminal / EARTH * random.logarithmic(0.5, 10.0)).min(3000.0 * stuff.time());
    let wind = terminal * dvec3(random.linear(0.3, 2.0), 0.0, random.linear(-0.5, 0.5));
    let start = terminal * dvec3(0.0, random.linear(0.0, 0.5), random.linear(-0.5, 0.0));
    let acceleration = |velocity: DVec3, time: f64| {
        let slip = wind * (2.0 * time / duration).min(1.0) - velocity;
        slip * rate(slip.length()) - DVec3::Z * falling
    };
    let (mut place, mut velocity, step) = (DVec3::ZERO, start, duration / 2e4);
    for time in (0..20_000).map(|index| f64::from(index) * step) {
        let middle = velocity + acceleration(velocity, time) * (0.5 * step);
        place += middle * step;
        velocity += acceleration(middle, time + 0.5 * step) * step;
    }
    let (diameter, clump) = (
        stuff.diameter,
        if random.chance(0.3) {
            "\"peanut\""
        } else {
            "None"
        },
    );
    let (column, reference) = if random.chance(0.5) {
        ("com_x", place.x)
    } else {
        ("com_z", place.z)
    };
    Check {
        description: format!(
            "A grain of {diameter:.2e} m, whose terminal speed is {terminal:.2e} m/s, falls through a gust."
        ),
        duration,
        keys: vec![
            stuff.materials(""),
            format!(
                "air: (density: {density}, viscosity: {viscosity:e}, wind: Table([(0, (0, 0, 0)), ({:e}, {})]))",
                0.5 * duration,
                vector(wind)
            ),
            match clump {
                "None" => stuff.list([[DVec3::ZERO, start]]),
                _ => format!(
                    "particles: [Fill(region: Sphere(centre: (0, 0, 0), radius: {:e}), count: 1, sizes: Single({diameter:e}), \
                     material: \"stuff\", clump: {clump}, velocity: {})]",
                    // The region is just wide enough for the peanut, which so starts at the origin.
                    0.659 * diameter,
                    vector(start)
                ),
            },
        ],
        quantity: "distance travelled",
        reading: Reading::Last(column, 0.0),
        reference,
    }
}

/// Weightless grains strike a wall at 0.3 to 2 times the speed at which it lets go of them, given the work of separation.
fn rebounds(stuff: Stuff, adhesion: &str, work: f64, reach: f64) -> Check {
    let sticking = (2.0 * work / stuff.mass()).sqrt() / stuff.restitution;
    let speeds = row(1.5 * stuff.diameter + 2.0 * reach)
        .map(|(share, place)| (sticking * (0.3 + 1.7 * share), place));
    let left =
        |speed: f64| (0.5 * stuff.mass() * (stuff.restitution * speed).powi(2) - work).max(0.0);
    let start =
        |(speed, place): (f64, DVec3)| [place + DVec3::Z * stuff.diameter, DVec3::NEG_Z * speed];
    Check {
        description: format!(
            "Grains of {:.2e} m with {adhesion} strike a wall at about {sticking:.2e} m/s.",
            stuff.diameter
        ),
        duration: (3.0 * stuff.diameter + 30.0 * reach / stuff.restitution) / sticking,
        keys: vec![
            WEIGHTLESS.into(),
            stuff.materials(&format!("adhesion: {adhesion}")),
            wall(FLOOR, ""),
            stuff.list(speeds.clone().map(start)),
        ],
        quantity: "kinetic energy after the strike",
        reading: Reading::Last("kinetic_energy", 0.0),
        reference: speeds.map(|(speed, _)| left(speed)).sum(),
    }
}

/// The work of separation is Thornton and Ning's.
pub fn sticking(random: &mut Random) -> Check {
    let (stuff, work) = (
        Stuff::draw(random, [5e-6, 0.01]),
        round(random.logarithmic(0.02, 10.0)),
    );
    let (radius, modulus) = (0.5 * stuff.diameter, stuff.modulus / (2.0 * (1.0 - 0.09)));
    let separation = 7.09 * (work.powi(5) * radius.powi(4) / (modulus * modulus)).cbrt();
    rebounds(
        stuff,
        &format!("Jkr(work: {work})"),
        separation,
        0.02 * radius,
    )
}

/// A number as a scene gives it, with four digits.
fn round(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

/// The work of separation is the integral of Willett's force up to the gap at which the bridge breaks.
pub fn bridge(random: &mut Random) -> Check {
    let stuff = Stuff::draw(random, [5e-5, 0.02]);
    let [tension, angle, share] = [
        random.logarithmic(0.02, 2.0),
        random.linear(0.0, 1.0),
        random.logarithmic(0.002, 0.2),
    ]
    .map(round);
    let (radius, volume) = (
        0.5 * stuff.diameter,
        share / 3.0 * PI / 6.0 * stuff.diameter.powi(3),
    );
    let reach = (1.0 + 0.5 * angle) * volume.cbrt();
    let force = |(part, _): (f64, DVec3)| {
        let gap = part * reach * (2.0 * radius / volume).sqrt();
        4.0 * PI * tension * radius * angle.cos() / (1.0 + 1.05 * gap + 2.5 * gap * gap)
    };
    let work = row(0.0).map(force).sum::<f64>() * reach / f64::from(COUNT);
    rebounds(
        stuff,
        &format!("Liquid(tension: {tension}, angle: {angle}, share: {share})"),
        work,
        reach,
    )
}

/// Grains of many sizes hang under a ceiling, and those that outweigh their pull-off force fall.
pub fn hanging(random: &mut Random) -> Check {
    let stuff = Stuff::draw(random, [1e-4, 0.02]);
    let per_radius = stuff.mass() * EARTH / (0.5 * stuff.diameter);
    let adhesion = match random.chance(0.5) {
        true => format!("Jkr(work: {:e})", per_radius / (1.5 * PI)),
        false => format!(
            "Liquid(tension: {:e}, angle: 0.5, share: 0.02)",
            per_radius / (4.0 * PI * 0.5_f64.cos())
        ),
    };
    let size = stuff.diameter;
    let grains = row(3.0 * size).map(|(share, place)| (size * (0.75 + 0.5 * share), place));
    let fallen = grains
        .clone()
        .filter(|grain| grain.0 > size)
        .map(|grain| stuff.mass() * (grain.0 / size).powi(3));
    Check {
        description: format!("Grains of about {size:.2e} m hang by {adhesion}."),
        duration: 30.0 * stuff.time(),
        reference: fallen.sum(),
        keys: vec![
            stuff.materials(&format!("adhesion: {adhesion}")),
            wall("Plane(point: (0, 0, 0), normal: (0, 0, -1))", ""),
            format!(
                "sinks: {{\"pit\": Box(min: (-10, -10, -10), max: (10, 10, {:e}))}}",
                -3.0 * size
            ),
            list(
                grains.map(|(diameter, place)| {
                    (diameter, [place.with_z(-0.5 * diameter), DVec3::ZERO])
                }),
            ),
        ],
        quantity: "mass that falls",
        reading: Reading::Summary("/sinks/pit/mass"),
    }
}

/// Grains that cannot roll slide to rest on a rising slope. Archard's volume is k × normal force × distance.
pub fn rubbing(random: &mut Random) -> Check {
    let stuff = Stuff::draw(random, [1e-4, 0.1]);
    let (sine, cosine) = random.linear(0.0, 0.8 * stuff.friction).atan().sin_cos();
    let braking = EARTH * (stuff.friction * cosine + sine);
    let fastest = (2.0 * braking * stuff.diameter * random.logarithmic(2.0, 100.0)).sqrt();
    let speeds = row(0.0)
        .step_by(10)
        .map(|(share, _)| fastest * (0.5 + 0.5 * share));
    let start = |(lane, speed): (u32, f64)| {
        [
            dvec3(0.0, 2.0 * f64::from(lane), 0.5) * stuff.diameter,
            DVec3::X * speed,
        ]
    };
    let rubbed = |speed: f64| stuff.mass() * EARTH * cosine * speed * speed / (2.0 * braking);
    Check {
        description: format!(
            "Grains of {:.2e} m slide to rest from up to {fastest:.2e} m/s.",
            stuff.diameter
        ),
        duration: 1.5 * fastest / braking,
        keys: vec![
            format!("gravity: {}", vector(-EARTH * dvec3(sine, 0.0, cosine))),
            stuff.materials("rolling: 1"),
            wall(FLOOR, ""),
            "measures: {\"wear\": Wear(body: \"wall\", law: Archard(coefficient: 1e-12))}".into(),
            stuff.list((0..).zip(speeds.clone()).map(start)),
        ],
        quantity: "worn volume",
        reading: Reading::Summary("/measures/wear/volume"),
        reference: 1e-12 * speeds.map(rubbed).sum::<f64>(),
    }
}

/// Weightless grains strike a wall at one angle. Finnie's volume is k m v² f(α) for each.
pub fn blasting(random: &mut Random) -> Check {
    let stuff = Stuff::draw(random, [1e-5, 0.1]);
    let (speed, angle) = (
        random.logarithmic(0.5, 50.0),
        random.linear(5.0, 80.0).to_radians(),
    );
    let (sine, cosine) = angle.sin_cos();
    let cutting = if 3.0 * sine <= cosine {
        sine * (2.0 * cosine - 3.0 * sine)
    } else {
        cosine * cosine / 3.0
    };
    let start = |(lane, (share, _)): (u32, (f64, DVec3))| {
        [
            dvec3(0.0, 2.0 * f64::from(lane), 1.0 + share) * stuff.diameter,
            speed * dvec3(cosine, 0.0, -sine),
        ]
    };
    Check {
        description: format!(
            "Grains of {:.2e} m strike at {speed:.1} m/s and {:.0}°.",
            stuff.diameter,
            angle.to_degrees()
        ),
        duration: 3.0 * stuff.diameter / (speed * sine),
        keys: vec![
            WEIGHTLESS.into(),
            stuff.materials(""),
            wall(FLOOR, ""),
            "measures: {\"wear\": Wear(body: \"wall\", law: Finnie(coefficient: 1e-12))}".into(),
            stuff.list((0..).zip(row(0.0)).map(start)),
        ],
        quantity: "worn volume",
        reading: Reading::Summary("/measures/wear/volume"),
        reference: 1e-12 * f64::from(COUNT) * stuff.mass() * speed * speed * cutting,
    }
}
