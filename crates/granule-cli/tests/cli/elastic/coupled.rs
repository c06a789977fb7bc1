//! An elastic body among loose grains and walls.

use std::fmt::Write;

use serde_json::Value;

use crate::{Desk, assert_close, number};

/// Grains are poured on a clamped strip between smooth walls, and others rest in a bin beside it.
const STRIP: &str = r#"Scene(
    duration: 0.8,
    planar: (thickness: 0.01),
    materials: {
        "ore": (density: 2000, stiffness: Linear(1e4), restitution: 0.1, friction: 0.6, rolling: 0.3),
        "rubber": (density: 1500, stiffness: Linear(1e4), restitution: 0.1, friction: 0.6, rolling: 0.3),
        "glass": (stiffness: Linear(1e4), restitution: 0.1, friction: 0),
    },
    bodies: {
        "wall": (shape: Box(min: (-0.1, -1, -0.1), max: (0.002, 1, 0.2)), material: "glass"),
        "divider": (shape: Box(min: (0.158, -1, -0.1), max: (0.25, 1, 0.2)), material: "glass"),
        "end": (shape: Plane(point: (0.32, 0, 0), normal: (-1, 0, 0)), material: "glass"),
        "floor": (shape: Plane(point: (0, 0, -0.05), normal: (0, 0, 1)), material: "ore"),
    },
    particles: [
        Fill(region: Box(min: (0.25, -1, -0.05), max: (0.32, 1, 0.05)), count: 15, sizes: Single(0.012), material: "ore"),
        Lattice(cell: (0.01, 0, 0.01), repeats: (17, 1, 2), diameter: 0.01, material: "rubber"),
        Emit(region: Box(min: (0.01, -1, 0.03), max: (0.15, 1, 0.06)), rate: PerSecond(100), sizes: Single(0.014), material: "ore", until: 0.2),
    ],
    elastic: (
        of: "rubber",
        potential: Bonds(stiffness: 2e4, reach: 0.015),
        damping: 20,
        supports: {
            "left": (region: Box(min: (-1, -1, -1), max: (0.005, 1, 1))),
            "right": (region: Box(min: (0.155, -1, -1), max: (1, 1, 1))),
        },
    ),
    reduction: Aggregates(),
    output: (every: 0.1),
)
"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("strip.ron", STRIP);
    desk
}

#[track_caller]
fn quietly(desk: &Desk, words: &str, overrides: &[&str]) {
    assert_eq!(
        desk.succeed(&format!("{words} --quiet"), overrides).stderr,
        ""
    );
}

#[test]
fn a_hybrid_beside_aggregates_sags_as_the_full_body_does_and_resumes_with_the_same_bytes() {
    let desk = desk();
    quietly(&desk, "run strip.ron --out full", &[]);
    quietly(&desk, "train full", &[]);
    quietly(&desk, "run full/reduced.ron --out hybrid --threads 1", &[]);
    let rubber = 30.0 * 1500.0 * std::f64::consts::FRAC_PI_4 * 1e-6;
    let [full, hybrid] = ["full", "hybrid"].map(|run| {
        let summary = desk.summary(run);
        let borne = ["left", "right"].map(|name| -number(&summary["body_forces"][name][2]));
        let poured = number(&summary["emitters"][0]["emitted"]["mass"]);
        assert_close(borne[0] + borne[1], 9.81 * (rubber + poured), 0.01);
        assert_eq!(
            desk.column::<f64>(&format!("{run}/series.csv"), "force_left_z")
                .last(),
            Some(&-borne[0])
        );
        let last = |title: &str| {
            *desk
                .column::<f64>(&format!("{run}/series.csv"), title)
                .last()
                .unwrap()
        };
        assert!(last("energy_error").abs() < 0.02 * last("dissipated"));
        // The lower particle at the middle of the span follows the bin's grains and half a row.
        let sag = desk.column::<f64>(&format!("{run}/final.csv"), "z")[15 + 8];
        (
            sag,
            number(&summary["steps"]),
            number(&summary["reduction_level"]),
        )
    });
    assert_close(hybrid.0, full.0, 0.05);
    assert!(
        5.0 * hybrid.1 < full.1 && full.2 > 0.15 && hybrid.2 > full.2 + 0.2,
        "{full:?} {hybrid:?}"
    );
    assert_ne!(desk.summary("hybrid")["hybrid"], Value::Null);

    quietly(
        &desk,
        "run hybrid/scene.ron --out broken --threads 2",
        &["duration=0.1"],
    );
    quietly(&desk, "run hybrid/scene.ron --out broken --resume", &[]);
    for file in ["final.csv", "snapshots.npy"] {
        let [whole, broken] =
            ["hybrid", "broken"].map(|run| std::fs::read(desk.path(run).join(file)).unwrap());
        assert!(whole == broken, "{file}");
    }
}

#[test]
fn mistakes_are_named() {
    let (desk, mut text) = (desk(), String::new());
    for given in [
        r#"elastic.of="ruber""#,
        r#"elastic.of="ore""#,
        r#"particles.1.material="ore""#,
        "materials.rubber=(density: 1500)",
        "elastic.integrator=Gear",
        "elastic.supports={}",
        "elastic.supports.wall=(region: Sphere(centre: (0.08, 0, 0), radius: 0.001))",
        "outlets.feeder=(region: Sphere(centre: (0.08, 0, 0), radius: 0.02), velocity: (1, 0, 0))",
        "solver.scheme=MoreauJean",
        "time_step=0.001",
        "reduction=[Aggregates(), Aggregates()]",
        r#"reduction=[KarhunenLoeve(model: "none.gkl"), Aggregates(merge: (steps: 0))]"#,
        r#"reduction=[Aggregates(), KarhunenLoeve(model: "strip.ron")]"#,
        r#"reduction=VelocityField(model: "none.gvf")"#,
    ] {
        let reply = desk.attempt("check strip.ron", &[given]);
        assert_eq!(reply.status, 2, "{given}");
        writeln!(text, "$ {given}\n{}", reply.stderr).unwrap();
    }
    insta::assert_snapshot!(text);
}
