//! What scenes and packings make of particle files from other programs, and what they say about them.

use crate::Desk;

const BED: &str = r#"particles=[File(path: "bed", material: ore)]"#;
const PLANAR: &str = "planar=(thickness: 0.001)";
const STILL: &str = "duration=0";
const ELASTIC: &str = r#"Scene(
    duration: 0.01,
    materials: {"resin": (density: 1200)},
    particles: [File(path: "bed", material: "resin")],
    elastic: (potential: Bonds(stiffness: 2e4, reach: 0.018)),
)"#;

fn dump(columns: &str, atoms: &str) -> String {
    let count = atoms.lines().count();
    format!(
        "ITEM: UNITS\nsi\nITEM: NUMBER OF ATOMS\n{count}\nITEM: BOX BOUNDS pp pp pp\n0 1\n0 1\n-1 1\n\
         ITEM: ATOMS {columns}\n{atoms}\n"
    )
}

impl Desk {
    fn final_column(&self, title: &str) -> Vec<f64> {
        self.column("out/final.csv", title)
    }

    /// Runs the ball's scene for no time, and gives what it warned of.
    #[track_caller]
    fn said(&self, overrides: &[&str]) -> String {
        let overrides = [overrides, &[STILL]].concat();
        (self.succeed("run ball.ron --out out --force --quiet", &overrides)).stderr
    }
}

#[test]
fn a_molecule_is_a_clump_that_turns_as_its_atoms_move() {
    let desk = Desk::new();
    let atoms = "3 0.996 0.5 0.5 0.005 -0.04\n0 0.5 0.5 0.5 0.005 0\n3 0.004 0.5 0.5 0.005 0.04";
    desk.write("bed", dump("mol x y z radius vy", atoms));
    desk.run(&[BED, STILL]);
    assert_eq!(desk.final_column("clump"), [0.0, 0.0, -1.0]);
    for (title, expected) in [
        ("x", [0.996, 1.004, 0.5]),
        ("vy", [-0.04, 0.04, 0.0]),
        ("wz", [10.0, 10.0, 0.0]),
    ] {
        for (found, expected) in desk.final_column(title).into_iter().zip(expected) {
            assert!((found - expected).abs() < 1e-7, "{title}: {found}");
        }
    }
}

#[test]
fn molecules_that_cannot_be_clumps_are_loose_spheres_and_say_so() {
    let desk = Desk::new();
    desk.write(
        "bed",
        dump(
            "mol type x y z radius",
            "1 1 0.99 0 0.5 0.005\n1 2 0.01 0 0.5 0.005",
        ),
    );
    let mixed = [
        "materials.steel.density=7800",
        "particles.0.assign=[(Type(2), steel)]",
    ];
    for (more, why) in [
        (&[PLANAR][..], "a planar scene"),
        (&mixed, "molecule 1 has several materials"),
        (
            &["periodic=(y: (0, 0.05))"],
            "molecule 1 is over half as wide",
        ),
    ] {
        let said = desk.said(&[&[BED], more].concat());
        assert!(
            said.contains(&format!("loose spheres, since {why}")),
            "{said}"
        );
        assert_eq!(desk.final_column("x"), [0.99, 0.01]);
    }
    let said = desk
        .succeed("pack --from bed --cell 1,1,1 --out packed", &[])
        .stderr;
    assert_eq!(said.matches("loose spheres").count(), 1, "{said}");
}

#[test]
fn a_molecule_whose_atoms_are_far_apart_draws_a_warning() {
    let desk = Desk::new();
    desk.write(
        "bed",
        dump("mol x y z radius", "4 0.2 0 0.5 0.005\n4 0.5 0 0.5 0.005"),
    );
    assert!(desk.said(&[BED]).contains("its spheres are 0.3 m apart"));
}

#[test]
fn discs_in_the_x_y_plane_are_stood_up() {
    let desk = Desk::new();
    for text in [
        dump("x y radius vy omegaz", "0.2 0.3 0.005 0.1 2"),
        dump("x y zs radius vy omegaz", "0.2 0.3 0.5 0.005 0.1 2"),
        "Bed\n1 atoms\nAtoms\n\n1 1 0.01 3700 0.2 0.3 0\nVelocities\n\n1 0 0.1 0 0 0 2\n".into(),
        "x,y,z,d,vx,vy,vz,wx,wy,wz\n0.2,0.3,0,0.01,0,0.1,0,0,0,2\n".into(),
    ] {
        desk.write("bed", text);
        desk.run(&[BED, PLANAR, STILL]);
        let found = ["x", "y", "z", "vz", "wy"].map(|title| desk.final_column(title)[0]);
        assert_eq!(found, [0.2, 0.0, 0.3, 0.1, -2.0]);
    }
}

#[test]
fn unused_columns_are_named_once_by_every_command() {
    let desk = Desk::new();
    desk.write(
        "bed",
        "id,x,y,z,d,u,v\n1,0.5,0.5,0.5,0.01,1,2\n2,0.51,0.5,0.5,0.01,1,2\n",
    );
    desk.write("elastic.ron", ELASTIC);
    for (words, overrides) in [
        ("check ball.ron", &[BED][..]),
        ("run ball.ron --out out", &[BED, STILL]),
        ("check elastic.ron", &[]),
        ("pack --from bed --cell 1,1,1 --out packed", &[]),
    ] {
        let said = desk.succeed(words, overrides).stderr;
        assert_eq!(
            said.matches("`u` and `v` are not used").count(),
            1,
            "{said}"
        );
    }
    desk.write("bed", desk.read("out/final.csv"));
    desk.run(&[BED, STILL]);
}

#[test]
fn velocities_are_read_under_the_names_of_a_paraview_export() {
    let desk = Desk::new();
    let header = "radius,linVelVec:0,linVelVec:1,linVelVec:2,Points:0,Points:1,Points:2";
    desk.write("bed", format!("{header}\n0.005,1,2,3,0.1,0.2,0.3\n"));
    desk.run(&[BED, STILL]);
    assert_eq!(
        ["vx", "vy", "vz"].map(|it| desk.final_column(it)[0]),
        [1.0, 2.0, 3.0]
    );
}

#[test]
fn a_file_of_lammps_warns_until_its_units_are_stated() {
    let desk = Desk::new();
    let stated = dump("x y z diameter", "0 0 2 0.25").replace("si", "cgs");
    for text in [
        stated.replace("ITEM: UNITS\ncgs\n", ""),
        "Bed\n1 atoms\nAtoms\n\n1 1 0.25 3.7 0 0 2\n".into(),
    ] {
        desk.write("bed", text);
        assert!(desk.said(&[BED]).contains("does not state its units"));
        desk.run(&[BED, STILL, "particles.0.scale=0.01"]);
        assert_eq!(desk.final_column("diameter"), [0.0025]);
    }
    desk.write("bed", stated);
    desk.run(&[BED, STILL]);
    assert_eq!(desk.final_column("diameter"), [0.0025]);
}

#[test]
fn a_path_may_escape_a_quote_or_a_letter() {
    let desk = Desk::new();
    for (written, name) in [
        (r"o\'b.csv", "o'b.csv"),
        (r"caf\u{e9}.csv", "café.csv"),
        (r"new\users\\\u{e9}\test.csv", "new/users/é/test.csv"),
        (r"beds\\u{e9}.csv", "beds/u{e9}.csv"),
    ] {
        desk.write(name, "x,y,z,d\n0,0,1,0.01\n");
        let source = format!("particles=[File(path: \"{written}\", material: ore)]");
        desk.run(&[&source, STILL]);
    }
}

#[test]
fn a_mesh_that_stops_within_a_face_draws_a_warning() {
    let desk = Desk::new();
    desk.write(
        "floor.obj",
        "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3",
    );
    let said = desk.said(&[r#"bodies.floor.shape=Mesh(path: "floor.obj")"#]);
    assert!(said.contains("line 5, the last of this file"), "{said}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_dump_may_be_larger_than_the_memory_allows_a_file() {
    use std::io::Write;

    let desk = Desk::new();
    // Under this limit, a file that is read whole may have 150 MB.
    let note = format!("# {}\n", "-".repeat(100_000));
    let mut file = std::fs::File::create(desk.path("bed")).unwrap();
    for _ in 0..1_600 {
        write!(file, "{}{note}", dump("x y z radius", "0 0 1 0.005")).unwrap();
    }
    let mut command = std::process::Command::new("sh");
    (command.current_dir(desk.path(""))).env("RAYON_NUM_THREADS", "1");
    let script = r#"ulimit -v 600000 && exec "$0" check ball.ron --set "$1""#;
    let reply = crate::reply(command.args(["-c", script, env!("CARGO_BIN_EXE_granule"), BED]));
    assert_eq!((reply.status, reply.stderr.as_str()), (0, ""));

    // An error shows its line without reading the file whole.
    write!(file, "{}", dump("x y z radius", "0 0 1 0.00").trim_end()).unwrap();
    let said = crate::reply(&mut command).stderr;
    assert!(
        said.contains("cut short") && said.contains("| 0 0 1 0.00"),
        "{said}"
    );
}

#[test]
fn molecules_keep_the_order_of_their_ids_whatever_that_of_the_lines() {
    let desk = Desk::new();
    let atoms = "5 0 0.5 0 1 0.01\n4 2 0.308 0 1 0.01\n3 2 0.3 0 1 0.01\n2 1 0.108 0 1 0.01\n1 1 0.1 0 1 0.01\n";
    desk.write("bed", dump("id mol x y z diameter", atoms));
    desk.said(&[BED]);
    for (found, expected) in desk
        .final_column("x")
        .into_iter()
        .zip([0.1, 0.108, 0.3, 0.308, 0.5])
    {
        crate::assert_close(found, expected, 1e-12);
    }
}

#[test]
fn a_bed_whose_molecule_id_is_only_a_label_draws_a_warning() {
    let desk = Desk::new();
    for (pitch, is_a_bed) in [(0.00999, true), (0.006, false)] {
        let atom = |id: i32| {
            let [x, y, z] = [id % 3, id / 3 % 3, id / 9].map(|it| 0.1 + pitch * f64::from(it));
            format!("{} 1 {x} {y} {z} 0.01\n", id + 1)
        };
        desk.write(
            "bed",
            dump(
                "id mol x y z diameter",
                &String::from_iter((0..27).map(atom)),
            ),
        );
        assert_eq!(
            desk.said(&[BED]).contains("27 spheres hardly overlap"),
            is_a_bed
        );
    }
}
