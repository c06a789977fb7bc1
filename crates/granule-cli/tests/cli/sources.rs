//! Fills by mass and fraction, closed meshes, faces, mixes, and templates of clumps.

use std::f64::consts::PI;

use crate::{Desk, PLATE, assert_close, number};

/// An octahedron with its corners at these distances from the origin, which holds a sixth of its box.
fn octahedron([x, y, z]: [f64; 3]) -> String {
    let corners = [
        [x, 0.0, 0.0],
        [0.0, y, 0.0],
        [-x, 0.0, 0.0],
        [0.0, -y, 0.0],
        [0.0, 0.0, z],
        [0.0, 0.0, -z],
    ];
    let points = corners.map(|[x, y, z]| format!("v {x} {y} {z}\n")).concat();
    points
        + &String::from_iter((0..8).map(|face| {
            format!(
                "f {} {} {}\n",
                1 + face % 4,
                1 + (face + 1) % 4,
                5 + face / 4
            )
        }))
}

/// Places the particles of one source, with nothing else in the scene but `more`, and gives each one's x, y, z and diameter.
#[track_caller]
fn placed(desk: &Desk, source: &str, more: &[&str]) -> Vec<[f64; 4]> {
    desk.write("gem.obj", octahedron([0.1; 3]));
    desk.run(
        &[
            &[
                "duration=0",
                "gravity=(0, 0, 0)",
                "bodies={}",
                &format!("particles=[{source}]"),
            ],
            more,
        ]
        .concat(),
    );
    let [x, y, z, diameter] =
        ["x", "y", "z", "diameter"].map(|title| desk.column::<f64>("out/final.csv", title));
    (0..x.len())
        .map(|row| [x[row], y[row], z[row], diameter[row]])
        .collect()
}

fn volume(particles: &[[f64; 4]]) -> f64 {
    particles
        .iter()
        .map(|particle| PI / 6.0 * particle[3].powi(3))
        .sum()
}

/// How far a particle's centre is inside the octahedron `gem.obj`.
fn depth([x, y, z, _]: &[f64; 4]) -> f64 {
    (0.1 - x.abs() - y.abs() - z.abs()) / 3_f64.sqrt()
}

const CUBE: &str = "region: Box(min: (-0.1, -0.1, -0.1), max: (0.1, 0.1, 0.1))";
const GEM: &str = "bodies={\"gem\": (shape: Mesh(path: \"gem.obj\"), material: steel)}";

#[test]
fn a_fill_has_the_mass_that_it_is_asked_for_and_its_saved_scene_repeats() {
    let desk = Desk::new();
    let sizes = "Sieve(passing: [(0.005, 0), (0.01, 0.5), (0.03, 1)])";
    let particles = placed(
        &desk,
        &format!("Fill({CUBE}, mass: 2, sizes: {sizes}, material: ore)"),
        &[],
    );
    assert_close(3700.0 * volume(&particles), 2.0, 0.01);
    desk.assert_repeats();
}

#[test]
fn a_fill_inside_a_mesh_takes_its_fraction_of_that_mesh() {
    for clump in ["None", "peanut"] {
        let source = format!(
            "Fill(inside: Mesh(path: \"gem.obj\"), fraction: 0.42, sizes: Single(0.01), material: ore, clump: {clump})"
        );
        let desk = Desk::new();
        let particles = placed(&desk, &source, &[]);
        assert!(particles.iter().all(|it| depth(it) > 0.499 * it[3]));
        let grains = particles.len() / if clump == "None" { 1 } else { 2 };
        assert_close(grains as f64 * PI / 6.0 * 1e-6, 0.42 * 0.008 / 6.0, 0.01);
    }
}

#[test]
fn a_fill_keeps_out_of_a_solid_mesh_and_counts_only_the_room_around_it() {
    let (desk, source) = (
        Desk::new(),
        format!("Fill({CUBE}, fraction: 0.45, sizes: Single(0.015), material: ore)"),
    );
    let particles = placed(&desk, &source, &[GEM]);
    assert!(particles.iter().all(|it| depth(it) < 0.0));
    assert_close(volume(&particles), 0.45 * 0.008 * 5.0 / 6.0, 0.01);
    assert!(
        placed(&desk, &source, &[GEM, "bodies.gem.solid=false"])
            .iter()
            .any(|it| depth(it) > 0.0)
    );
}

#[test]
fn a_mesh_that_takes_much_of_a_region_is_not_guessed_at_in_silence() {
    let desk = Desk::new();
    desk.write("gem.obj", octahedron([0.1; 3]));
    for (half, cause) in [(0.07, "taken to be solid"), (0.05, "others outside it")] {
        let source = format!(
            "particles=[Fill(region: Box(min: (-{half}, -{half}, -{half}), max: ({half}, {half}, {half})), count: 300, sizes: Single(0.004), material: ore)]"
        );
        let warnings = |more: &[&str]| {
            desk.succeed(
                "check ball.ron",
                &[&[GEM, "gravity=(0, 0, 0)", &source], more].concat(),
            )
            .stderr
        };
        assert!(warnings(&[]).contains(cause));
        assert_eq!(warnings(&["bodies.gem.solid=true"]), "");
    }
}

#[test]
fn an_emitter_keeps_out_of_a_solid_that_moves_into_it() {
    let desk = Desk::new();
    let source = "Emit(region: Box(min: (0.2, -0.1, -0.1), max: (0.4, 0.1, 0.1)), from: 0.1, rate: PerSecond(3000), sizes: Single(0.005), material: ore)";
    let moving = "bodies.gem.motion=Slide(velocity: Table([(0.1, (3, 0, 0)), (0.1, (0, 0, 0))]))";
    let particles = placed(&desk, source, &[GEM, moving, "duration=0.2"]);
    assert!(
        particles.len() == 300
            && particles
                .iter()
                .all(|&[x, y, z, size]| depth(&[x - 0.3, y, z, size]) < 0.0)
    );
}

#[test]
fn a_face_feeds_its_mix_in_the_right_shares_and_only_through_itself() {
    let desk = Desk::new();
    let source = "Emit(face: Triangles(points: [(0, 0, 0), (0.3, 0, 0.3), (0, 0.4, 0)], faces: [(0, 1, 2)]), rate: KilogramsPerSecond(20), \
        velocity: (-1, 0, 1), sizes: Single(0.01), material: ore, mix: [(share: 0.25, material: steel, sizes: Single(0.015))])";
    let more = ["materials.steel.density=7800", "duration=0.4"];
    let particles = placed(&desk, source, &more);
    let is_in_stream =
        |[x, y, z, _]: &[f64; 4]| z > x && *y > 0.0 && x + z > 0.0 && (x + z) / 0.6 + y / 0.4 < 1.0;
    assert!(particles.iter().all(is_in_stream));
    let (large, small): (Vec<_>, Vec<_>) = particles.iter().partition(|it| it[3] > 0.012);
    assert_close(7800.0 * volume(&large), 2.0, 0.02);
    assert_close(3700.0 * volume(&small), 6.0, 0.02);
    desk.assert_resumes(
        "ball.ron",
        &[
            more[0],
            "bodies={}",
            "output.every=0.1",
            &format!("particles=[{source}]"),
        ],
        &[0.2],
    );
}

#[test]
fn a_clump_that_is_fitted_to_a_long_stone_is_as_long_and_has_its_mass() {
    let desk = Desk::new();
    desk.write("stone.obj", octahedron([300.0, 100.0, 100.0]));
    let source =
        format!("Fill({CUBE}, count: 1, sizes: Single(0.02), material: ore, clump: stone)");
    let spheres = placed(
        &desk,
        &source,
        &[
            "clump_meshes={\"stone\": (path: \"stone.obj\", spheres: 7)}",
            "measures={\"all\": Mass(region: Sphere(centre: (0, 0, 0), radius: 1))}",
        ],
    );
    let span = |a: &[f64; 4], b: &[f64; 4]| {
        (0..3)
            .map(|axis| (a[axis] - b[axis]).powi(2))
            .sum::<f64>()
            .sqrt()
            + a[3].midpoint(b[3])
    };
    let length = spheres
        .iter()
        .flat_map(|a| spheres.iter().map(|b| span(a, b)))
        .fold(0.0, f64::max);
    // The stone is three times as long as the sphere of its volume, tips included.
    assert!(
        spheres.len() == 7 && (0.04..0.06).contains(&length),
        "{length}"
    );
    assert_close(
        number(&desk.summary("out")["measures"]["all"]["mass"]),
        3700.0 * PI / 6.0 * 8e-6,
        1e-9,
    );
}

#[test]
fn a_mesh_that_straddles_a_periodic_face_is_filled_on_both_sides() {
    let source =
        "Fill(inside: Mesh(path: \"gem.obj\"), fraction: 0.2, sizes: Single(0.01), material: ore)";
    let particles = placed(&Desk::new(), source, &["periodic=(x: (0, 0.5))"]);
    assert_close(volume(&particles), 0.2 * 0.008 / 6.0, 0.01);
    let beyond = particles.iter().filter(|it| it[0] > 0.25).count();
    assert_close(beyond as f64, 0.5 * particles.len() as f64, 0.15);
}

#[test]
fn a_second_fill_finds_the_room_that_the_first_has_left() {
    let fill = format!("Fill({CUBE}, fraction: 0.16, sizes: Single(0.015), material: ore)");
    let particles = placed(&Desk::new(), &format!("{fill}, {fill}"), &[]);
    assert_close(volume(&particles), 0.32 * 0.008, 0.01);
}

#[test]
fn bad_sources_are_refused() {
    let desk = Desk::new();
    desk.write("plate.stl", PLATE);
    desk.write("gem.obj", octahedron([0.1; 3]));
    for (source, cause) in [
        (format!("Fill({CUBE}"), "`count` is missing"),
        ("Fill(count: 1".into(), "`region` is missing"),
        (format!("Fill({CUBE}, count: 5, mass: 1"), "only one of"),
        (format!("Fill({CUBE}, fraction: 55"), "`fraction` cannot be 55"),
        (format!("Fill({CUBE}, mass: 1e9"), "use fewer and larger particles"),
        (format!("Fill({CUBE}, count: 5, mix: [(share: 0.5), (share: 0.5)]"), "leave nothing"),
        (format!("Fill({CUBE}, count: 5, mix: [(share: 0.5, clump: rood)]"), "did you mean `rod`"),
        ("Fill(count: 5, inside: Mesh(path: \"plate.stl\")".into(), "this mesh is open"),
        ("Fill(count: 5, region: Box(min: (1, 1, 1), max: (2, 2, 2)), inside: Mesh(path: \"gem.obj\")".into(), "does not reach"),
        ("Emit(rate: PerSecond(1), face: Mesh(path: \"gem.obj\")".into(), "not flat"),
        ("Emit(rate: PerSecond(1), velocity: (1, 0, 0), face: Mesh(path: \"plate.stl\")".into(), "leads away from this face"),
    ] {
        desk.refuse("check ball.ron", &[&format!("particles=[{source}, sizes: Single(0.01), material: ore)]")], cause);
    }
    let stone = format!(
        "particles=[Fill({CUBE}, count: 1, sizes: Single(0.01), material: ore, clump: stone)]"
    );
    desk.refuse(
        "check ball.ron",
        &[&stone, "clump_meshes={\"stone\": (path: \"plate.stl\")}"],
        "this mesh is open",
    );
    desk.refuse(
        "check ball.ron",
        &["bodies.floor.solid=true"],
        "only a mesh",
    );
}
