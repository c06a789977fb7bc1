//! The numbers and files that a run leaves.

use std::f64::consts::PI;

use crate::{Desk, PLATE, assert_close};

pub const MASS: f64 = 3700.0 * PI / 6.0 * 1e-6;

#[test]
fn check_describes_the_scene_and_writes_nothing() {
    let desk = Desk::new();
    let printed = desk.succeed("check ball.ron", &["time_step=0.001"]).stdout;
    insta::assert_snapshot!(crate::without_memory(&printed));
    assert!(!desk.path("runs").exists());
}

#[test]
fn a_ball_ends_at_rest_with_its_weight_on_the_floor() {
    let desk = Desk::new();
    let reply = desk.succeed("run ball.ron --threads 2", &[]);
    assert!(
        reply.stdout.is_empty()
            && reply
                .stderr
                .contains("time step adaptive, at most 0.004762 s"),
        "{}",
        reply.stderr
    );
    let summary = desk.summary("runs/ball");
    assert!(summary["particles"] == 1 && summary["steps"] == 105 && summary["threads"] == 2);
    assert!(summary["simulated_seconds"] == 0.5 && summary["warnings"] == serde_json::json!([]));
    assert_close(
        summary["body_forces"]["floor"][2].as_f64().unwrap(),
        -9.81 * MASS,
        1e-3,
    );

    let series = |title| desk.column::<f64>("runs/ball/series.csv", title);
    assert_eq!((series("time").len(), series("com_z")[0]), (51, 0.02));
    assert_close(series("force_floor_z")[50], -9.81 * MASS, 1e-3);
    assert_close(series("max_overlap")[50], 9.81 * MASS / 3000.0, 1e-2);
    assert_close(
        series("kinetic_energy")[2],
        0.5 * MASS * (9.81 * series("time")[2]).powi(2),
        1e-5,
    );
    assert_close(
        desk.column("runs/ball/final.csv", "z")[0],
        series("com_z")[50],
        1e-15,
    );
}

#[test]
fn rows_fall_on_the_nearest_steps_and_on_the_end() {
    let desk = Desk::new();
    let steps = |every| {
        desk.succeed(
            "run ball.ron --out out --force",
            &["duration=0.01", "time_step=0.001", every],
        );
        let times = desk.column::<f64>("out/series.csv", "time");
        times
            .into_iter()
            .map(|time| (time * 1000.0).round() as u32)
            .collect::<Vec<_>>()
    };
    assert_eq!(steps("output.every=0.0027"), [0, 3, 5, 8, 10]);
    assert_eq!(steps("output.every=1e-25"), Vec::from_iter(0..=10));
    assert_eq!(steps("output.every=1e25"), [0, 10]);
}

#[test]
fn frames_hold_the_bodies_that_exist_and_contacts_on_request() {
    let desk = Desk::new();
    let lid =
        "bodies.lid=(shape: Sphere(centre: (0, 0, 1), radius: 0.1), material: ore, until: 0.3)";
    desk.succeed(
        "run ball.ron --out out",
        &[lid, "output=(every: 0.2, contacts: true)"],
    );
    let index = desk.read("out/frames.pvd");
    let counts = ["particles", "body floor", "body lid", "contacts"]
        .map(|part| index.matches(&format!("name=\"{part}\"")).count());
    assert_eq!(counts, [4, 4, 4, 4]);
    let absent = r#"part="2" name="body lid" file="frames-absent.vtp""#;
    assert_eq!(
        [
            index.matches(absent).count(),
            index.matches("absent").count()
        ],
        [2, 2]
    );
    for file in index
        .split("file=\"")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap())
    {
        assert!(desk.path("out").join(file).is_file(), "{file}");
    }
}

#[test]
fn what_is_emitted_is_in_the_scene_or_in_a_sink() {
    let desk = Desk::new();
    let emitter = "particles.0=Emit(region: Sphere(centre: (0, 0, 0.3), radius: 0.05), rate: PerSecond(200), \
                   sizes: Single(0.01), material: ore)";
    desk.succeed(
        "run ball.ron --out out",
        &[emitter, "sinks.bin=Box(min: (-1, -1, 0), max: (1, 1, 0.1))"],
    );
    let summary = desk.summary("out");
    let drained = summary["sinks"]["bin"]["particles"].as_u64().unwrap();
    assert_eq!(summary["emitters"][0]["emitted"]["particles"], 100);
    assert!(drained > 40 && summary["particles"] == 100 - drained);

    let [times, flows] =
        ["time", "flow_bin"].map(|title| desk.column::<f64>("out/series.csv", title));
    let mass = times
        .windows(2)
        .zip(&flows[1..])
        .map(|(pair, flow)| flow * (pair[1] - pair[0]))
        .sum();
    assert_close(mass, drained as f64 * MASS, 1e-9);
}

#[test]
fn a_row_takes_its_material_from_assign_then_its_column_then_the_default() {
    let desk = Desk::new();
    let rows = "x,y,z,diameter,vx,vy,vz,type,material\n0,0,100,4.0000001,500,0,0,1,b\n0,0,200,2,0,0,0,2,b\n0,0,300,2,0,0,0,1,b\n0,0,400,2,0,0,0,1,\n";
    desk.write("bed.csv", rows);
    let file = r#"particles.0=File(path: "bed.csv", material: ore, scale: 0.001, assign: [(Diameter(0.004), a), (Type(2), c)])"#;
    let materials = ["a", "b", "c"].map(|name| {
        format!("materials.{name}=(density: 1, stiffness: Linear(1), restitution: 0, friction: 0)")
    });
    desk.succeed(
        "run ball.ron --out out",
        &[
            file,
            &materials[0],
            &materials[1],
            &materials[2],
            "duration=0",
        ],
    );
    assert_eq!(
        desk.column::<String>("out/final.csv", "material"),
        ["a", "c", "b", "ore"]
    );
    assert_eq!(
        desk.column::<f64>("out/final.csv", "z"),
        [0.1, 0.2, 0.3, 0.4]
    );
    assert_eq!(desk.column::<f64>("out/final.csv", "vx")[0], 0.5);
}

#[test]
fn a_scene_saved_on_windows_finds_its_mesh_and_can_be_repeated_from_elsewhere() {
    let desk = Desk::new();
    desk.write("job/meshes/new.stl", PLATE);
    let text = crate::BALL.replace(
        "Plane(point: (0, 0, 0), normal: (0, 0, 1))",
        r#"Mesh(path: "meshes\new.stl", scale: 0.001)"#,
    );
    let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    desk.write(
        "job/plate.ron",
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    assert!(
        desk.succeed("check job/plate.ron", &[])
            .stdout
            .contains("(-0.1, -0.1, 0)")
    );
    desk.succeed("run job/plate.ron", &[]);
    assert_close(desk.column("runs/plate/final.csv", "z")[0], 0.005, 1e-2);
    desk.succeed("run runs/plate/scene.ron --out again", &[]);
    assert_eq!(
        desk.read("again/final.csv"),
        desk.read("runs/plate/final.csv")
    );
}
