//! Files as people save them.

use std::fmt::Write;

use crate::{Desk, assert_close};

const BED: &str = r#"particles=[File(path: "saved", material: "ore")]"#;
const FLOOR: &str = r#"bodies.floor.shape=Mesh(path: "saved")"#;
const BRIEF: [&str; 2] = ["duration=0.1", "output.frames=false"];

type Triangle = [[f32; 3]; 3];

/// Runs the ball's scene with `content` in the file called `saved`, and gives its `final.csv`.
fn outcome(desk: &Desk, content: impl AsRef<[u8]>, overrides: &[&str]) -> String {
    desk.write("saved", content);
    desk.succeed(
        "run ball.ron --out out --force --quiet --threads 1",
        &[&BRIEF, overrides].concat(),
    );
    desk.read("out/final.csv")
}

#[test]
fn every_way_to_save_a_bed_gives_the_same_run() {
    let desk = Desk::new();
    let clean = "x,y,z,diameter\n0,0,0.005,0.01\n0.0025,0,0.0175,0.013\n";
    let expected = outcome(&desk, clean, &[BED]);
    let sheet = "Schüttung;;;\r\n;;;\r\nRadius [µm];Z [mm];Y [mm];X [mm]\r\n5000;5;0;0\r\n6500;17,5;0;2,5\r\n;;;\r\n";
    let frame = |z| {
        format!(
            "ITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS ff ff ff\n0 0.5\n0 1\n0 2\n\
             ITEM: ATOMS id xs ys zs radius\n2 0.005 0 {z} 0.0065\n1 0 0 0.0025 0.005\n"
        )
    };
    for content in [
        sheet.chars().map(|letter| letter as u8).collect(),
        sheet
            .replace(';', "\t")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        Vec::from(
            "\u{feff}\"d\",\"x\",\"Points:0\",\"Points:1\",\"Points:2\",\"note\"\r0.01,0,0,0,0.005,a\r0.013,0.0025,0.0025,0,0.0175,b",
        ),
        (frame(0.5) + &frame(0.00875)).into_bytes(),
    ] {
        assert_eq!(outcome(&desk, content, &[BED]), expected);
    }
}

#[test]
fn a_workbook_is_refused_with_what_to_do() {
    let desk = Desk::new();
    desk.write("saved", b"PK\x03\x04\x14\0\x06\0");
    let reply = desk.attempt("check ball.ron", &[BED]);
    assert_eq!(reply.status, 2);
    assert!(
        reply.stderr.contains(".xlsx") && reply.stderr.contains("as CSV"),
        "{}",
        reply.stderr
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_past_the_memory_is_refused() {
    let desk = Desk::new();
    let refusal = |content: String, source| {
        desk.write("saved", content);
        let mut command = std::process::Command::new("sh");
        command
            .current_dir(desk.path(""))
            .env("RAYON_NUM_THREADS", "1");
        command.args([
            "-c",
            r#"ulimit -v 600000 && exec "$0" check ball.ron --set "$1""#,
        ]);
        let reply = crate::reply(command.args([env!("CARGO_BIN_EXE_granule"), source]));
        assert_eq!(reply.status, 2, "{}", reply.stderr);
        reply.stderr
    };
    let rows = "0 0 0 1\n".repeat(1_100_000);
    for table in [
        "x y z d\n",
        "ITEM: NUMBER OF ATOMS\n1\nITEM: ATOMS x y z radius\n",
        "1 atoms\nAtoms\n",
    ] {
        let said = refusal(format!("{table}{rows}"), BED);
        let (_, rest) = (said.split_once("rows, the most that can be read in the ")).expect(&said);
        let megabytes: u32 = rest.split_once(" MB").unwrap().0.parse().unwrap();
        // The program itself takes some of the 614 MB of address space.
        assert!((307..614).contains(&megabytes), "{said}");
    }
    let faces = format!("f{}\n", " 1".repeat(1002)).repeat(1100);
    assert!(refusal(faces, FLOOR).contains("triangles, the most that can be read"));
}

/// The corners of a box 40 by 40 by 10 mm, in mm, and its faces.
const CORNERS: [[f32; 3]; 8] = [
    [-20.0, -20.0, -10.0],
    [20.0, -20.0, -10.0],
    [20.0, 20.0, -10.0],
    [-20.0, 20.0, -10.0],
    [-20.0, -20.0, 0.0],
    [20.0, -20.0, 0.0],
    [20.0, 20.0, 0.0],
    [-20.0, 20.0, 0.0],
];
const FACES: [[usize; 4]; 6] = [
    [4, 5, 6, 7],
    [3, 2, 1, 0],
    [0, 1, 5, 4],
    [1, 2, 6, 5],
    [2, 3, 7, 6],
    [3, 0, 4, 7],
];

fn slab() -> Vec<Triangle> {
    let halves = FACES
        .iter()
        .flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]);
    halves
        .map(|half| half.map(|corner| CORNERS[corner]))
        .collect()
}

fn ascii(triangles: &[Triangle]) -> String {
    let facet = |corners: &Triangle| {
        let vertices = corners
            .map(|[x, y, z]| format!("vertex {x} {y} {z}\n"))
            .concat();
        format!("facet normal 0 0 -1\nouter loop\n{vertices}endloop\nendfacet\n")
    };
    format!(
        "solid slab\n{}endsolid slab\n",
        String::from_iter(triangles.iter().map(facet))
    )
}

fn binary(triangles: &[Triangle]) -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid slab").into_bytes();
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for corners in triangles {
        let numbers = [0.0; 3].iter().chain(corners.as_flattened());
        bytes.extend(
            numbers
                .flat_map(|number| number.to_le_bytes())
                .chain([0, 0]),
        );
    }
    bytes
}

fn obj() -> String {
    let mut text = String::from("\u{feff}");
    for [x, y, z] in CORNERS {
        writeln!(text, "v {x} {y} {z}\r").unwrap();
    }
    for face in FACES {
        let corners = face.map(|corner| format!(" -{}//1", 8 - corner)).concat();
        writeln!(
            text,
            "g side\r\nmtllib absent.mtl\r\nusemtl steel\r\nf{corners}\r"
        )
        .unwrap();
    }
    text
}

/// The ball lands on the slab, and rolls over the edge between two of its triangles.
#[test]
fn every_way_to_export_a_mesh_gives_the_same_run() {
    let scene = [
        r#"bodies.floor.shape=Mesh(path: "saved", scale: 0.001)"#,
        r#"particles=[List(material: "ore", items: [(position: (0.002, 0.007, 0.006), diameter: 0.01, velocity: (0.15, 0, 0))])]"#,
    ];
    let free = [
        "gravity=(0, 0, 0)",
        "particles.0.items.0.velocity=(0.1, 0, -0.1)",
        "bodies.floor.motion=Free()",
        "materials.steel.density=200",
    ];
    let (desk, slab) = (Desk::new(), slab());
    let flipped = |&[a, b, c]: &Triangle| [b, a, c];
    let mut littered = slab.clone();
    littered.extend(slab.iter().map(flipped));
    littered.insert(1, [CORNERS[0], CORNERS[6], CORNERS[6]]);
    let mut shuffled = slab.clone();
    shuffled.reverse();
    shuffled
        .iter_mut()
        .step_by(2)
        .for_each(|it| *it = flipped(it));

    for overrides in [scene.to_vec(), [&scene[..], &free].concat()] {
        let expected = outcome(&desk, ascii(&slab), &overrides);
        let state = || {
            ["x", "z", "vx", "vz", "wy"].map(|title| desk.column::<f64>("out/final.csv", title)[0])
        };
        let clean = state();
        assert!(clean[4] > 1.0, "the slab must set the ball rolling");
        for content in [
            binary(&slab),
            (ascii(&slab[..5]) + &ascii(&slab[5..]))
                .to_uppercase()
                .into_bytes(),
            obj().into_bytes(),
            binary(&littered),
        ] {
            assert_eq!(outcome(&desk, content, &overrides), expected);
        }
        // Another order of corners rounds differently.
        outcome(&desk, binary(&shuffled), &overrides);
        for (found, clean) in state().into_iter().zip(clean) {
            assert_close(found, clean, 1e-4);
        }
    }
}
