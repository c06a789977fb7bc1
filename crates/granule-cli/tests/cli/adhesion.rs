//! JKR adhesion and liquid bridges, against their closed forms over sizes of 1 to 100.

use std::f64::consts::PI;

use crate::Desk;

const DENSITY: f64 = 2500.0;
const YOUNG: f64 = 2e8;
const RESTITUTION: f64 = 0.8;
const RADII: [f64; 3] = [1e-4, 1e-3, 1e-2];

const SCENE: &str = r#"Scene(
    duration: 1,
    gravity: (0, 0, 0),
    materials: {"ore": (density: 2500, stiffness: Hertz(young: 2e8, poisson: 0), restitution: 0.8, friction: 0.5)},
    bodies: {"floor": (shape: Plane(point: (0, 0, 0), normal: (0, 0, 1)), material: "ore")},
    particles: [],
    output: (frames: false),
)"#;

/// A law as a scene gives it, and for a contact of the effective radius `r*` and the grains' radius its pull-off force and work.
struct Law(&'static str, fn(f64, f64) -> [f64; 2]);

const JKR: Law = Law("Jkr(work: 0.5)", |radius, _| {
    [
        1.5 * PI * 0.5 * radius,
        7.09 * (0.5_f64.powi(5) * radius.powi(4) / (0.5 * YOUNG).powi(2)).cbrt(),
    ]
});

const LIQUID: Law = Law(
    "Liquid(tension: 0.07, angle: 0.4, share: 0.01)",
    |radius, grain| {
        let (pull, step) = (
            4.0 * PI * 0.07 * radius * 0.4_f64.cos(),
            rupture(grain) / 1e3,
        );
        let force = |index: u32| {
            let scaled = (f64::from(index) + 0.5) * step * (2.0 * radius / volume(grain)).sqrt();
            pull / (1.0 + 1.05 * scaled + 2.5 * scaled * scaled)
        };
        [pull, (0..1000).map(force).sum::<f64>() * step]
    },
);

fn volume(grain: f64) -> f64 {
    0.01 * 4.0 / 9.0 * PI * grain.powi(3)
}

fn rupture(grain: f64) -> f64 {
    1.2 * volume(grain).cbrt()
}

fn mass(radius: f64) -> f64 {
    DENSITY * 4.0 / 3.0 * PI * radius.powi(3)
}

/// Runs balls that have these heights and upward speeds. Returns the last ball's height and speed at the end.
fn run(law: &Law, radius: f64, balls: &[[f64; 2]], more: &[String]) -> [f64; 2] {
    let desk = Desk::new();
    desk.write("ball.ron", SCENE);
    let item = |[height, speed]: &[f64; 2]| {
        format!(
            "(position: (0, 0, {height}), diameter: {}, velocity: (0, 0, {speed}))",
            2.0 * radius
        )
    };
    let items = Vec::from_iter(balls.iter().map(item)).join(", ");
    let own = [
        format!("materials.ore.adhesion={}", law.0),
        format!("particles=[List(material: ore, items: [{items}])]"),
    ];
    desk.succeed(
        "run ball.ron --out out",
        &Vec::from_iter(own.iter().chain(more).map(String::as_str)),
    );
    ["z", "vz"].map(|title| *desk.column("out/final.csv", title).last().unwrap())
}

#[test]
fn a_ball_hangs_from_a_wall_up_to_the_pull_off_force() {
    for (law, radius) in [&JKR, &LIQUID]
        .into_iter()
        .flat_map(|law| RADII.map(|radius| (law, radius)))
    {
        let limit = law.1(radius, radius)[0] / mass(radius);
        for stiffness in [
            "Hertz(young: 2e8, poisson: 0)",
            "Hertz(young: 7e10, poisson: 0.3)",
            "Linear(1e5)",
        ] {
            for (share, holds) in [(0.97, true), (1.03, false)] {
                let more = [
                    format!("gravity=(0, 0, {})", share * limit),
                    format!("duration={}", 40.0 * (radius / limit).sqrt()),
                    format!("materials.ore.stiffness={stiffness}"),
                ];
                let [height, _] = run(law, radius, &[[radius, 0.0]], &more);
                assert_eq!(
                    height < 1.01 * radius,
                    holds,
                    "{} {radius} {stiffness} {share}: {height}",
                    law.0
                );
            }
        }
    }
}

#[test]
fn balls_stick_below_the_speed_whose_rebound_breaks_their_bond_at_any_step() {
    for (law, radius) in [&JKR, &LIQUID]
        .into_iter()
        .flat_map(|law| RADII.map(|radius| (law, radius)))
    {
        for (is_pair, steps) in [(false, 17.0), (false, 230.0), (true, 17.0), (true, 230.0)] {
            let halved = if is_pair { 0.5 } else { 1.0 };
            let work = law.1(halved * radius, radius)[1];
            let sticking = (2.0 * work / (halved * mass(radius))).sqrt() / RESTITUTION;
            for share in [0.97, 1.03, 2.0] {
                let (speed, duration) = (share * sticking, 12.0 * radius / sticking);
                let more = [
                    format!("duration={duration}"),
                    format!("time_step={}", duration / steps),
                ];
                let balls = [
                    [50.0 * radius, halved * speed],
                    [53.3 * radius, -halved * speed],
                ];
                let lone = [[2.3 * radius, -speed]];
                let found =
                    run(law, radius, if is_pair { &balls } else { &lone }, &more)[1] / halved;
                let expected = RESTITUTION * sticking * (share * share - 1.0).max(0.0).sqrt();
                assert!(
                    (found - expected).abs() < 0.03 * sticking,
                    "{} {radius} {is_pair} {steps} {share}: {found} {expected}",
                    law.0
                );
            }
        }
    }
}

#[test]
fn a_bridge_forms_only_by_touching_and_breaks_at_its_rupture_gap() {
    let radius = 1e-3;
    let more = ["duration=0.2".to_owned(), "time_step=2e-5".to_owned()];
    let near = radius + 0.2 * rupture(radius);
    assert_eq!(run(&LIQUID, radius, &[[near, 0.0]], &more), [near, 0.0]);
    // A ball that leaves the wall fast is slowed until the bridge breaks, and no more after that.
    let speed = 3.0 * (2.0 * LIQUID.1(radius, radius)[1] / mass(radius)).sqrt();
    let at = |share: f64| {
        let time = share * rupture(radius) / speed;
        run(
            &LIQUID,
            radius,
            &[[radius * (1.0 - 1e-9), speed]],
            &[
                format!("duration={time}"),
                format!("time_step={}", time / 400.0),
            ],
        )
    };
    let [before, after, later] = [1.01, 1.08, 2.0].map(at);
    assert!(
        (before[0] - radius) / rupture(radius) > 0.95
            && (after[0] - radius) / rupture(radius) < 1.04
    );
    assert!(
        before[1] > after[1] && (after[1] - later[1]).abs() < 0.2 * (before[1] - after[1]),
        "{before:?} {after:?} {later:?}"
    );
    assert!((later[1] / (speed * (8.0_f64 / 9.0).sqrt()) - 1.0).abs() < 2e-3);
}

#[test]
fn mistakes_are_named() {
    let desk = Desk::new();
    let wet = "materials.ore.adhesion=Liquid(tension: 0.07, share: 0.01)";
    for (settings, cause) in [
        (&["materials.ore.adhesion=Jkr(work: -1)"][..], "`work`"),
        (&[wet, "materials.ore.adhesion.angle=30"], "radians"),
        (&[wet, "materials.ore.adhesion.share=8"], "0.2"),
        (
            &[wet, "materials.ore.cohesion=1"],
            "two models of the same pull",
        ),
        (
            &[wet, "materials.steel.cohesion=1"],
            "attract in different ways",
        ),
        (
            &[wet, "materials.steel.adhesion=Jkr(work: 1)"],
            "attract in different ways",
        ),
        (&[wet, "reduction=Aggregates()"], "reaches further"),
    ] {
        let reply = desk.attempt("run ball.ron --out out", settings);
        assert!(
            reply.status == 2 && reply.stderr.contains(cause),
            "{settings:?}: {}",
            reply.stderr
        );
    }
}

#[test]
fn balls_that_cohesion_draws_together_gain_no_more_than_its_work_at_a_long_step() {
    let desk = Desk::new();
    desk.write("ball.ron", SCENE);
    let ball = |height: f64| format!("(position: (0, 0, {height}), diameter: 0.01)");
    // Each gap is within the range of cohesion, whose pull would give the balls over 1 m/s in a step.
    for (balls, work) in [
        (ball(0.005_08), 0.1 * 8e-5),
        (ball(0.1) + ", " + &ball(0.110_04), 0.1 * 4e-5),
    ] {
        let particles = format!("particles=[List(material: ore, items: [{balls}])]");
        desk.succeed(
            "run ball.ron --out out --force",
            &[
                &particles,
                "materials.ore.cohesion=0.1",
                "time_step=0.02",
                "output.every=0.02",
            ],
        );
        let energies = desk.series("kinetic_energy");
        assert!(
            energies.iter().all(|energy| *energy <= work),
            "{energies:?}"
        );
        assert!(desk.last("kinetic_energy") < 1e-3 * work);
    }
}

#[test]
fn a_poured_cohesive_bed_at_rest_keeps_its_load_on_the_walls() {
    let desk = Desk::new();
    desk.write("ball.ron", SCENE);
    for attraction in [
        "materials.ore.cohesion=0.012",
        "materials.ore.adhesion=Liquid(tension: 0.4, share: 0.01)",
    ] {
        desk.run(&[
            attraction,
            "materials.ore.restitution=0.3",
            "materials.ore.rolling=0.1",
            "gravity=(0, 0, -9.81)",
            "periodic=(y: (0, 0.045))",
            "bodies.left=(shape: Plane(point: (0, 0, 0), normal: (1, 0, 0)), material: ore)",
            "bodies.right=(shape: Plane(point: (0.1, 0, 0), normal: (-1, 0, 0)), material: ore)",
            "particles=[Emit(region: Box(min: (0.02, 0, 0.2), max: (0.08, 0.045, 0.24)), rate: PerSecond(700), until: 1, \
             sizes: Uniform(min: 0.008, max: 0.012), material: ore)]",
            "duration=6",
            "output.every=1",
        ]);
        let loads = desk.series("force_right_x");
        crate::assert_close(loads[6], loads[3], 0.01);
    }
}

#[test]
fn a_grain_that_can_break_a_bridge_does_so_wherever_in_its_step_it_strikes() {
    let (radius, [_, work]) = (RADII[1], LIQUID.1(RADII[1], RADII[1]));
    let speed = 1.3 * (2.0 * work / mass(radius)).sqrt() / RESTITUTION;
    let left = ((RESTITUTION * speed).powi(2) - 2.0 * work / mass(radius)).sqrt();
    // In a step the bridge's whole pull would take several times the grain's momentum.
    let step = 1.8 * rupture(radius) / speed;
    let more = [
        format!("time_step={step}"),
        format!("duration={}", 12.0 * step),
    ];
    for tenths in 10..20 {
        let height = radius + 0.1 * f64::from(tenths) * speed * step + 1e-3 * speed * step;
        let [_, found] = run(&LIQUID, radius, &[[height, -speed]], &more);
        crate::assert_close(found, left, 0.03);
    }
}

#[test]
fn a_step_that_could_resolve_the_spring_leaves_the_rebound_alone() {
    let (radius, [_, work]) = (RADII[0], JKR.1(RADII[0], RADII[0]));
    let speed = 1.3 * (2.0 * work / mass(radius)).sqrt() / RESTITUTION;
    let more = ["time_step=5e-8".to_owned(), "duration=2e-4".to_owned()];
    let [_, found] = run(&JKR, radius, &[[1.02 * radius, -speed]], &more);
    crate::assert_close(
        found,
        ((RESTITUTION * speed).powi(2) - 2.0 * work / mass(radius)).sqrt(),
        0.03,
    );
}
