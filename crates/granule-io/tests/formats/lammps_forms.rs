//! The less common forms that LAMMPS writes or reads.

use glam::DVec3;
use granule_io::{ParticleFormat, read_particles, read_particles_or_discs};

use crate::{assert_refused, rows, with_file};

const CUBE: &str = "pp pp ff\n0 10\n0 10\n0 10";
/// The edges are (10, 0, 0), (2, 10, 0) and (1, 0, 10).
const TILTED: &str = "xy xz yz pp pp pp\n0 13 2\n0 10 1\n0 10 0";

fn dump(bounds: &str, columns: &str, atoms: &str) -> String {
    let count = atoms.lines().count();
    format!(
        "ITEM: NUMBER OF ATOMS\n{count}\nITEM: BOX BOUNDS {bounds}\nITEM: ATOMS {columns}\n{atoms}\n"
    )
}

fn data(count: usize, sections: &str) -> String {
    format!("Bed\n\n{count} atoms\n0 10 xlo xhi\n0 10 ylo yhi\n0 10 zlo zhi\n\n{sections}\n")
}

#[test]
fn each_axis_may_have_its_own_form() {
    for (bounds, columns, atom) in [
        (CUBE, "xu yu z", "14 -5 5"),
        (CUBE, "xs y zu", "0.4 5 5"),
        (CUBE, "xsu ys z", "-0.6 0.5 5"),
        (TILTED, "xs y z", "0.25 5 5"),
        (TILTED, "x ys zs", "4 0.5 0.5"),
        (TILTED, "xu ysu zu", "16 1.5 5"),
    ] {
        let found = rows(&dump(
            bounds,
            &format!("radius {columns}"),
            &format!("1 {atom}"),
        ))[0]
            .position;
        assert!(
            found.abs_diff_eq(DVec3::new(4.0, 5.0, 5.0), 1e-14),
            "{columns}: {found}"
        );
    }
    let unclear = with_file(dump(TILTED, "xu yu z radius", "4 5 5 1"), read_particles);
    assert_refused(unclear, Some(7), "across a tilt");
}

#[test]
fn a_molecule_across_a_periodic_face_is_one_whole_grain() {
    // Two atoms of molecule 7, two loose ones, and one that is alone in its molecule.
    let atoms =
        |second| format!("7 9.75 5 5 1 0\n0 3 5 5 1 0\n7 {second}\n0 6 5 5 1 2\n9 8 5 5 1 0");
    for text in [
        dump(CUBE, "mol x y z diameter ix", &atoms("0.5 5 5 1 1")),
        dump(CUBE, "mol x y z diameter q", &atoms("0.5 5 5 1 0")),
        dump(CUBE, "mol xu yu zu diameter q", &atoms("10.5 5 5 1 0")),
        data(
            5,
            "Molecules\n\n3 7\n1 7\n2 0\n4 0\n5 9\n\nAtoms\n\n1 1 1 1 9.75 5 5 -1 2 0\n2 1 1 1 3 5 5 0 0 0\n\
             3 1 1 1 0.5 5 5 0 2 0\n4 1 1 1 6 5 5 2 0 0\n5 1 1 1 8 5 5 0 0 0",
        ),
    ] {
        let mut file = with_file(&text, read_particles).unwrap();
        let found = Vec::from_iter(file.rows.iter().map(|row| (row.clump, row.position.x)));
        let expected = [
            (Some(7), 9.75),
            (None, 3.0),
            (Some(7), 10.5),
            (None, 6.0),
            (None, 8.0),
        ];
        assert_eq!(found, expected, "{text}");
        assert!(file.rows.iter().all(|row| row.position.y == 5.0));
        file.separate_molecules();
        assert_eq!((file.rows[2].clump, file.rows[2].position.x), (None, 0.5));
    }
}

#[test]
fn image_flags_keep_a_grain_longer_than_half_the_box() {
    let found = rows(&dump(
        CUBE,
        "mol x y z radius ix",
        "1 1 5 5 4 3\n1 8 5 5 4 3",
    ));
    assert_eq!((found[1].clump, found[1].position.x), (Some(1), 8.0));
}

#[test]
fn atoms_without_ids_keep_their_order() {
    for text in [
        dump(CUBE, "id x y z radius vx", "0 6 0 0 1 1\n0 2 0 0 1 3"),
        data(
            2,
            "Atoms\n\n0 1 1 1 6 0 0\n0 1 1 1 2 0 0\n\nVelocities\n\n0 1 0 0 0 0 0\n0 3 0 0 0 0 0",
        ),
    ] {
        let found = Vec::from_iter(
            rows(&text)
                .iter()
                .map(|row| (row.position.x, row.velocity.x)),
        );
        assert_eq!(found, [(6.0, 1.0), (2.0, 3.0)]);
    }
}

#[test]
fn a_type_may_be_a_label() {
    let text = data(
        2,
        "Atom Type Labels\n\n1 sand\n2 ore\n\nAtoms\n\n1 ore 1 1 0 0 0\n2 1 1 1 2 0 0",
    );
    assert_eq!(
        Vec::from_iter(rows(&text).iter().map(|row| row.kind)),
        [Some(2), Some(1)]
    );
    let unlisted = with_file(text.replace("1 ore", "1 clay"), read_particles);
    assert_refused(unlisted, Some(15), "not among the labels");
    let file = with_file(
        dump(CUBE, "type x y z radius", "ore 0 0 0 1"),
        read_particles,
    )
    .unwrap();
    assert_eq!(
        (file.rows[0].kind, file.ignored_columns),
        (None, vec!["type".to_owned()])
    );
}

#[test]
fn the_line_under_a_heading_is_skipped_unless_it_is_needed() {
    for line in ["id type d rho x y z\n", "-----\n", "2 1 1 1 9 9 9\n", ""] {
        let sections = format!("Atoms\n{line}1 1 1 1 4 0 0\n\nVelocities\n{line}1 3 0 0 0 0 0");
        let found = Vec::from_iter(
            rows(&data(1, &sections))
                .iter()
                .map(|row| (row.position.x, row.velocity.x)),
        );
        assert_eq!(found, [(4.0, 3.0)], "{line}");
    }
}

#[test]
fn a_dump_without_z_holds_discs() {
    let file = with_file(
        dump(CUBE, "x ys radius", "2 0.5 1"),
        read_particles_or_discs,
    )
    .unwrap();
    assert_eq!(file.format, ParticleFormat::Discs);
    assert_eq!(file.rows[0].position, DVec3::new(2.0, 5.0, 0.0));
}

#[test]
fn what_is_not_used_is_named_in_one_warning() {
    let sections =
        "A note\n2 atom types\n\nMasses\n\n1 1\n\nAtoms\n\n1 1 1 1 0 0 0\n\nBonds\n\n1 1 1 1";
    for (text, named) in [
        (data(1, sections), "sections `Masses` and `Bonds` are"),
        (
            dump(CUBE, "id x y z ix radius fx", "1 0 0 0 0 1 0"),
            "column `fx` is",
        ),
        (
            "id,x,y,z,d,u,v\n1,0,0,0,1,0,0\n".into(),
            "columns `u` and `v` are",
        ),
    ] {
        let warnings = with_file(text, read_particles).unwrap().warnings();
        let causes = Vec::from_iter(warnings.into_iter().map(|it| it.cause));
        assert_eq!(causes, [format!("this file's {named} not used")]);
    }
}
