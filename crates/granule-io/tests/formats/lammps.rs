use glam::DVec3;
use granule_io::{ParticleFormat, read_particles};

use crate::{assert_refused, fixture, fixture_text, rows, with_file};

#[test]
fn every_file_of_lammps_gives_the_state_that_its_script_set() {
    // Type, position, velocity and spin, after 0.1 s of drift in a periodic box.
    let expected = [
        (1, [0.01, 0.02, 0.04], [0.0, 0.0, 0.1], [1.0, 2.0, 3.0]),
        (2, [0.0, 0.05, 0.06], [0.3, 0.0, 0.0], [0.0; 3]),
        (1, [0.03, 0.09, 0.09], [0.0, -0.2, 0.0], [0.0, -4.0, 0.0]),
        (2, [0.05, 0.08, 0.12], [0.0; 3], [0.0; 3]),
    ];
    for (name, has_density) in [
        ("spheres.data", true),
        ("frames-si.dump", true),
        ("frames-cgs.dump", true),
        ("scaled.dump", false),
        ("unwrapped.dump", false),
        ("tilted.dump", false),
    ] {
        let file = read_particles(fixture("particles").join(name)).unwrap();
        assert_eq!(
            file.format == ParticleFormat::LammpsData,
            name.ends_with("data")
        );
        assert_eq!(file.rows.len(), expected.len());
        for (row, (kind, position, velocity, spin)) in file.rows.iter().zip(expected) {
            let (diameter, density) = [(0.01, 2500.0), (0.013, 3700.0)][kind as usize - 1];
            let is_near = |found: DVec3, wanted: [f64; 3]| found.abs_diff_eq(wanted.into(), 1e-12);
            assert!(is_near(row.position, position), "{name}: {row:?}");
            assert!(
                is_near(row.velocity, velocity) && is_near(row.spin, spin),
                "{name}: {row:?}"
            );
            assert!((row.diameter - diameter).abs() < 1e-15, "{name}: {row:?}");
            assert_eq!(row.kind, Some(kind));
            assert_eq!(
                row.density.map(f64::round),
                has_density.then_some(density),
                "{name}"
            );
        }
    }
}

#[test]
fn a_data_file_may_be_unordered_and_name_its_units() {
    let found = rows(
        "LAMMPS data file via write_data, timestep = 0, units = cgs\n2 atoms # both\n0 9 xlo xhi\n\n\
         Velocities\n\n7 100 0 0 0 0 0\n3 0 0 0 0 0 0\n\nPair Coeffs # zero\n\n1\n\n\
         Atoms\n\n7 1 2 2.5 1 2 3\n3 1 4 2.5 4 5 6 # first\n",
    );
    let found: Vec<_> = found
        .iter()
        .map(|row| (row.diameter, row.velocity.x, row.density))
        .collect();
    assert_eq!(
        found,
        [(0.04, 0.0, Some(2500.0)), (0.02, 1.0, Some(2500.0))]
    );
}

#[test]
fn a_box_may_be_given_by_its_edges() {
    let found = rows(
        "ITEM: NUMBER OF ATOMS\n1\nITEM: BOX BOUNDS abc origin pp pp pp\n\
         2 1 0 10\n0 4 0 20\n0 0 8 30\nITEM: ATOMS xs ys zs radius\n0.5 0.25 0.5 1\n",
    );
    assert_eq!(found[0].position, DVec3::new(11.0, 21.5, 34.0));
}

#[test]
fn damaged_files_are_refused_at_their_line() {
    for (name, from, to, line, words) in [
        (
            "spheres.data",
            "4 atoms",
            "99999999999999 atoms",
            3,
            "section has 4",
        ),
        (
            "spheres.data",
            "# sphere",
            "# full",
            10,
            "atom style is `full`",
        ),
        (
            "spheres.data",
            "\n3 1 0.01",
            "\n1 1 0.01",
            14,
            "also on line 12",
        ),
        ("spheres.data", "\n3 1 0.01", "\n3 1 0", 14, "above zero"),
        ("spheres.data", "\n3 1 0.01", "\n3 1", 14, "9 values"),
        ("spheres.data", "\n2 0.3", "\n1 0.3", 20, "velocity already"),
        (
            "spheres.data",
            "4 0 0 0 0 0 0\n",
            "",
            3,
            "`Velocities` section has 3",
        ),
        ("scaled.dump", "ATOMS\n4", "ATOMS\n5", 4, "lists 4"),
        ("scaled.dump", "radius", "q", 9, "lack a diameter or radius"),
        ("scaled.dump", "zs", "q", 9, "lack three coordinates"),
        ("scaled.dump", "3 0.005", "3", 10, "11 values for 12"),
        ("frames-si.dump", "\nsi\n", "\nmetal\n", 2, "not supported"),
    ] {
        let text = fixture_text(&format!("particles/{name}")).replace(from, to);
        assert_refused(with_file(text, read_particles), Some(line), words);
    }
}

#[test]
fn an_unfinished_last_frame_is_not_replaced_by_the_one_before() {
    let text = fixture_text("particles/scaled.dump") + "ITEM: TIMESTEP\n20\n";
    assert_refused(with_file(text, read_particles), Some(15), "cut short");
}
