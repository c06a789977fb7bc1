//! What `granule check` finds before a run.

use std::fmt::Write;
use std::fs;

use crate::{BALL, Desk, PLATE, assert_close, reply};

const BED: &str = r#"particles.0=Fill(region: Box(min: (-0.05, -0.05, 0.01), max: (0.05, 0.05, 0.11)), count: 200, sizes: Single(0.01), material: "ore")"#;
const FEED: &str = r#"particles.0=Emit(region: Box(min: (-0.02, -0.02, 0.1), max: (0.02, 0.02, 0.14)), rate: PerSecond(100), sizes: Single(0.01), material: "ore")"#;
const FILE: &str = r#"particles.0=File(path: "bed.csv", material: "ore")"#;
const TABLE: &str = "bodies.floor.shape=Box(min: (-0.1, -0.1, -0.01), max: (0.1, 0.1, 0))";
const SINK: &str = "sinks.below=Box(min: (-1, -1, -1), max: (1, 1, -0.5))";

impl Desk {
    /// What is said of the ball's scene with these overrides.
    #[track_caller]
    fn remarks(&self, overrides: &[&str]) -> String {
        self.succeed("check ball.ron", overrides).stderr
    }

    #[track_caller]
    fn assert_remark(&self, overrides: &[&str], words: &[&str]) {
        let remarks = self.remarks(overrides);
        assert_eq!(remarks.matches("warning: ").count(), 1, "{remarks}");
        assert_holds(&remarks, words);
    }

    #[track_caller]
    fn assert_refusal(&self, overrides: &[&str], words: &[&str]) {
        let reply = self.attempt("check ball.ron", overrides);
        assert_eq!(reply.status, 2, "{}", reply.stderr);
        assert_holds(&reply.stderr, words);
    }
}

#[track_caller]
fn assert_holds(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "no `{word}` in {text}");
    }
}

/// The sides between two squares about the z axis, each a half width and a height.
fn frustum([inner, low]: [f64; 2], [outer, high]: [f64; 2]) -> String {
    let ring = |half: f64, z: f64| {
        [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)]
            .map(|(x, y)| format!("({}, {}, {z})", x * half, y * half))
            .join(", ")
    };
    format!(
        "bodies.floor.shape=Triangles(points: [{}, {}], faces: [(0, 1, 5), (0, 5, 4), (1, 2, 6), (1, 6, 5), \
         (2, 3, 7), (2, 7, 6), (3, 0, 4), (3, 4, 7)])",
        ring(inner, low),
        ring(outer, high)
    )
}

#[test]
fn a_mesh_in_other_units_gets_its_scale() {
    let desk = Desk::new();
    let mesh = |scale: &str| format!("bodies.floor.shape=Mesh(path: \"plate.stl\", {scale})");
    desk.write("plate.stl", PLATE);
    let words = ["`floor` is 200 m long", "`scale: 0.001` to make it 0.2 m"];
    desk.assert_remark(&[BED, &mesh("")], &words);
    desk.assert_remark(&[BED, &mesh("scale: 1000")], &words[1..]);
    desk.assert_remark(&[BED, &mesh("scale: 1e-6")], &["less than a particle"]);
    for scale in ["scale: 0.001", "scale: 1"] {
        assert_eq!(desk.remarks(&[BED, &mesh(scale)]), "");
    }
    desk.write("plate.stl", PLATE.replace("100", "6"));
    desk.assert_remark(&[BED, &mesh("")], &["inches", "make it 0.3048 m"]);
}

#[test]
fn particles_in_millimetres_are_noticed() {
    let desk = Desk::new();
    desk.write("bed.csv", "x,y,z,diameter\n0,0,5,10\n0,0,15,10\n");
    desk.assert_remark(&[FILE], &["10 m across", "add `scale: 0.001`"]);
    for meant in ["particles.0.scale=0.001", "gravity=(0, 0, -1)"] {
        assert_eq!(desk.remarks(&[FILE, meant]), "");
    }
    let fill = [
        BED,
        "particles.0.region.max=(100, 100, 100)",
        "particles.0.sizes=Single(5)",
    ];
    desk.assert_remark(&fill, &["the scene is probably in millimetres"]);
}

#[test]
fn particles_in_each_other_are_named() {
    let desk = Desk::new();
    desk.write(
        "bed.csv",
        "x,y,z,diameter\n0,0,0.1,0.01\n0.009,0,0.1,0.01\n0.099,0,0.1,0.01\n",
    );
    assert_eq!(desk.remarks(&[FILE]), "");
    desk.assert_remark(
        &[FILE, "periodic.x=(0, 0.1)"],
        &["each other: 1, by up to 0.009 m (line 4 of the file and line 2 of the file)"],
    );
    let boulder =
        "particles.1=List(material: \"ore\", items: [(position: (0, 0, 0.06), diameter: 0.08)])";
    desk.assert_remark(
        &[BED, boulder],
        &["item 0 and `particles.0`", "list this source first"],
    );
    let crowded = r#"particles.0=Lattice(origin: (0, 0, 0.1), cell: (0.002, 1, 1), basis: [(0, 0, 0)], repeats: (2, 1, 1), diameter: 0.01, material: "ore")"#;
    desk.assert_remark(&[crowded], &["(site 1 and site 0)"]);
}

#[test]
fn a_file_whose_particles_are_all_in_one_place_is_refused() {
    let desk = Desk::new();
    let mut table = "x,y,z,diameter\n".to_owned();
    (0..100_000).for_each(|row| writeln!(table, "{row}e-6,0,3,5").unwrap());
    desk.write("bed.csv", table);
    desk.assert_refusal(&[FILE], &["inside dozens of others", "the same unit"]);
}

#[test]
fn sources_inside_a_body_are_told_why() {
    let desk = Desk::new();
    let flipped = "bodies.floor.shape.normal=(0, 0, -1)";
    let advice = "reverse the plane's `normal`";
    desk.assert_remark(
        &[flipped, "duration=0.1"],
        &[
            "ball.ron:11:",
            "inside `floor`: 1 of 1, by up to 0.025 m",
            advice,
        ],
    );
    desk.assert_remark(&[flipped, FEED], &["emitter is buried in `floor`", advice]);
    desk.assert_refusal(&[flipped, BED], &["region is buried in `floor`", advice]);
    let drum = "bodies.drum=(shape: Cylinder(from: (0, 0, 0), to: (0, 0, 1), radius: 0.2), material: \"steel\")";
    desk.assert_refusal(&[drum, BED], &["add `hollow: true`"]);
    assert_eq!(desk.remarks(&[drum, FEED, "bodies.drum.until=0.1"]), "");
}

#[test]
fn a_closed_mesh_may_hold_a_source_unless_it_is_solid() {
    let desk = Desk::new();
    let tetrahedron = |size: f64| {
        format!(
            "bodies.shell=(material: \"steel\", shape: Triangles(points: [(-{size}, -{size}, 0), ({size}, -{size}, 0), \
             (0, {size}, 0), (0, 0, {size})], faces: [(0, 1, 2), (0, 1, 3), (1, 2, 3), (2, 0, 3)]))"
        )
    };
    let (small, large) = (tetrahedron(0.07), tetrahedron(1.0));
    assert_eq!(desk.remarks(&[BED, &small]), "");
    assert_eq!(desk.remarks(&[BED, &small.replace("(0, 1, 2), ", "")]), "");
    assert_eq!(desk.remarks(&[BED, &large]), "");
    let solid = [
        BED,
        &large,
        "bodies.shell.material=ore",
        "bodies.shell.motion=Free()",
    ];
    desk.refuse("check ball.ron", &solid, "buried in `shell`");
    let listed = "particles.0.items.0.position=(0, 0, 0.3)";
    desk.assert_remark(&[&[listed], &solid[1..]].concat(), &["closed mesh `shell`"]);
}

#[test]
fn a_step_too_long_for_contacts_that_are_not_anticipated() {
    let desk = Desk::new();
    let high = "particles.0.items.0.position.2=2";
    let blind = [
        BED,
        "particles.0.region.max.2=2",
        "solver=(scheme: MoreauJean, anticipate: false)",
    ];
    desk.assert_remark(&blind, &["thin walls", "`time_step` below 0.001019 s"]);
    assert_eq!(
        desk.remarks(&[&blind[..], &["time_step=0.001"]].concat()),
        ""
    );
    assert_eq!(desk.remarks(&[high]), "");
}

#[test]
fn a_large_fill_that_cannot_fit_is_given_a_count_that_does() {
    let desk = Desk::new();
    let half_sunk = [
        BED,
        "particles.0.region=Box(min: (0, 0, -0.2), max: (0.2, 0.2, 0.2))",
    ];
    let refusal = |count: &str| {
        let reply = desk.attempt("check ball.ron", &[&half_sunk[..], &[count]].concat());
        assert_holds(&reply.stderr, &["of the room that bodies leave"]);
        let after = reply.stderr.split("to about ").nth(1).unwrap();
        after.split(',').next().unwrap().parse::<u32>().unwrap()
    };
    let count = refusal("particles.0.count=11000");
    assert_close(
        count.into(),
        0.5 * 0.008 / (0.01_f64.powi(3) * std::f64::consts::FRAC_PI_6),
        0.03,
    );
    assert_eq!(refusal("particles.0.count=1e6"), count);
    desk.remarks(&[&half_sunk[..], &[&format!("particles.0.count={count}")]].concat());
}

#[test]
fn nothing_under_the_particles() {
    let desk = Desk::new();
    let aside = [BED, TABLE, "particles.0.region.max.0=0.12"];
    desk.assert_remark(
        &aside,
        &["fall out of the scene", "meets no body and no sink"],
    );
    for cure in [
        SINK,
        "duration=0.05",
        "gravity=(0, 0, 0)",
        "periodic.z=(-1, 1)",
        "particles.0.region.max.0=0.1",
    ] {
        assert_eq!(desk.remarks(&[&aside[..], &[cure]].concat()), "", "{cure}");
    }
    desk.assert_remark(
        &[FEED, TABLE, "particles.0.velocity=(2, 0, 0)"],
        &["meets no body"],
    );
}

#[test]
fn a_hole_that_particles_slide_into() {
    let desk = Desk::new();
    let beside = "particles.0.items.0.position=(0.07, 0, 0.2)";
    let hopper = frustum([0.02, 0.0], [0.1, 0.1]);
    desk.assert_remark(&[beside, &hopper], &["ball.ron:11:", "leaves `floor` near"]);
    assert_eq!(desk.remarks(&[beside, &hopper, SINK]), "");
    // Too narrow to pass, and too flat to slide on.
    for holds in [
        frustum([0.004, 0.0], [0.1, 0.1]),
        frustum([0.02, 0.0], [0.1, 0.01]),
    ] {
        assert_eq!(desk.remarks(&[beside, &holds]), "");
    }
}

#[test]
fn a_floor_that_ends_in_time_or_in_space() {
    let desk = Desk::new();
    let gate = "bodies.floor.until=0.1";
    desk.assert_remark(&[gate], &["when `floor` ends at 0.1 s"]);
    assert_eq!(desk.remarks(&[gate, SINK]), "");
    let belt = [TABLE, "bodies.floor.motion=Belt(velocity: (0.1, 0, 0))"];
    assert_eq!(desk.remarks(&belt), "");
    desk.assert_remark(
        &[belt[0], belt[1], "duration=2"],
        &["leaves `floor` near (0.10"],
    );
}

#[test]
fn a_belt_that_feeds_a_sink_may_end() {
    let desk = Desk::new();
    let table = [
        BED,
        TABLE,
        "duration=4",
        "bodies.floor.until=3",
        "sinks.end=Box(min: (0.1, -1, -1), max: (1, 1, 1))",
    ];
    desk.assert_remark(&table, &["when `floor` ends at 3 s"]);
    let belt = "bodies.floor.motion=Belt(velocity: (0.5, 0, 0))";
    assert_eq!(desk.remarks(&[&table[..], &[belt]].concat()), "");
}

#[test]
fn the_estimates_count_what_is_emitted_and_written() {
    let desk = Desk::new();
    let overrides = [FEED, "particles.0.rate=KilogramsPerSecond(0.775)"];
    let stdout = desk.succeed("check ball.ron", &overrides).stdout;
    assert_holds(
        &stdout,
        &["for 200 particles at the end", "frames     51, about "],
    );
    let kilobytes = stdout
        .split("51, about ")
        .nth(1)
        .unwrap()
        .split(' ')
        .next()
        .unwrap();
    desk.run(&overrides);
    let files = fs::read_dir(desk.path("out/frames")).unwrap();
    let bytes: u64 = files
        .map(|file| file.unwrap().metadata().unwrap().len())
        .sum();
    assert_close(kilobytes.parse::<f64>().unwrap() * 1e3, bytes as f64, 0.15);
}

#[test]
fn a_scene_past_a_limit_is_refused() {
    let desk = Desk::new();
    desk.assert_refusal(&[BED, "particles.0.count=2e8"], &["the limit is 100000000"]);
    let reply = desk.attempt(
        "pack --dim 2 --fraction 0.8 --count 200000000 --out out",
        &[],
    );
    assert_holds(
        &reply.stderr,
        &["the limit is 100000000", "lower `--count`"],
    );
    let scene = fs::File::create(desk.path("ball.ron")).unwrap();
    scene.set_len(64_000_001).unwrap();
    desk.assert_refusal(&[], &["over the limit of 64 MB"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_shell_limit_on_memory_is_respected() {
    let desk = Desk::new();
    let grid = "fields=(min: (0, 0, 0), max: (1, 1, 1), voxels: (250, 250, 250))";
    for (words, overrides, status, fix) in [
        (
            "check ball.ron",
            &[BED, "particles.0.count=1e6"][..],
            2,
            "use fewer and larger",
        ),
        ("check ball.ron", &[grid], 2, "use fewer voxels"),
        (
            "pack --dim 2 --fraction 0.8 --count 1000000 --threads 1 --out out",
            &[],
            2,
            "lower `--count`",
        ),
        ("check ball.ron", &[FEED, "duration=1e4"], 0, "add a sink"),
    ] {
        let granule = desk.command(words, overrides);
        let reply = reply(
            std::process::Command::new("sh")
                .args(["-c", "ulimit -v 1000000 && exec \"$@\"", "sh"])
                .arg(granule.get_program())
                .args(granule.get_args())
                .env("RAYON_NUM_THREADS", "1")
                .current_dir(desk.path("")),
        );
        assert_eq!(reply.status, status, "{}", reply.stderr);
        assert_holds(
            &reply.stderr,
            &["GB of memory, and `ulimit -v` leaves", fix],
        );
    }
}

#[test]
fn scenes_from_windows_editors_read_the_same() {
    let desk = Desk::new();
    desk.write("m/new.stl", PLATE);
    let plane = "Plane(point: (0, 0, 0), normal: (0, 0, 1))";
    let text = (BALL.replace(plane, r#"Mesh(path: "m\new.stl", scale: 0.001)"#))
        .replace("duration: ", "duration:\u{a0}")
        .replace('\n', " // café\r\n");
    let wide = |order: fn(u16) -> [u8; 2]| {
        Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(order))
    };
    desk.write("ball.ron", &text);
    let plain = desk.succeed("check ball.ron", &[]).stdout;
    assert_holds(&plain, &["triangles  2"]);
    for bytes in [
        format!("\u{feff}{text}\u{1a}").into_bytes(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        text.chars().map(|letter| letter as u8).collect(),
    ] {
        desk.write("ball.ron", bytes);
        assert_eq!(desk.succeed("check ball.ron", &[]).stdout, plain);
    }
}

#[test]
fn typographic_characters_are_named() {
    let desk = Desk::new();
    for (plain, typed, words) in [
        ("\"steel\")", "“steel”)", "straight double quotes"),
        ("\"steel\")", "\"steel”)", "this quote is curly"),
        ("(0, 0, 1)", "(0, 0, −1)", "typographic dash, U+2212"),
        ("density", "\u{200b}density", "invisible character, U+200B"),
    ] {
        desk.write("ball.ron", BALL.replace(plain, typed));
        desk.assert_refusal(&[], &[words]);
    }
}
