//! Files that stop within their last value, and files that only look as if they did.

use granule_io::{read_all_columns, read_mesh, read_mesh_with_warning, read_particles};

use crate::obj::TETRAHEDRON;
use crate::{assert_refused, fixture, fixture_text, rows, with_file};

#[test]
fn a_file_of_lammps_cut_within_any_line_is_refused() {
    for name in ["spheres.data", "scaled.dump", "frames-cgs.dump"] {
        let text = fixture_text(&format!("particles/{name}"));
        for end in (1..text.len()).filter(|&end| !text[..end].ends_with([' ', '\n'])) {
            let outcome = with_file(&text[..end], read_particles);
            assert!(outcome.is_err(), "{}", &text[..end]);
        }
    }
}

#[test]
fn a_dump_needs_no_line_end_after_a_value_that_is_not_read() {
    let head = "ITEM: NUMBER OF ATOMS\n1\nITEM: ATOMS x y z diameter";
    for rest in [" fx\n0 0 0 0.0195 1", "\n0 0 0 0.0195 "] {
        assert_eq!(rows(&format!("{head}{rest}"))[0].diameter, 0.0195);
    }
    let cut = with_file(format!("{head}\n0 0 0 0.01"), read_particles);
    assert_refused(cut, Some(4), "cut short");
}

#[test]
fn a_typed_file_is_read_and_warns_if_it_could_be_cut() {
    for (text, is_doubtful) in [
        ("x,y,z,d\n0,0,0,0.0195\n1,0,0,0.01", true),
        ("x,y,z,d\n0,0,0,0.0195\n1,0,0,0.01\n", false),
        ("x,y,z,d\n0,0,0,0.02\n1,0,0,0.01", false),
        ("d,x,y,z,id\n0.01,0,0,0,10\n0.01,1,0,0,9", false),
        ("Bed\n1 atoms\nAtoms\n\n1 1 0.01 2500 0 0 0.1", true),
    ] {
        let file = with_file(text, read_particles).unwrap();
        assert_eq!(file.rows.last().unwrap().diameter, 0.01);
        let says_so = Vec::from_iter(
            file.warnings()
                .iter()
                .map(|it| it.cause.contains("cut short")),
        );
        assert_eq!(
            says_so,
            Vec::from_iter(is_doubtful.then_some(true)),
            "{text}"
        );
    }
    for (text, is_doubtful) in [(TETRAHEDRON, false), (TETRAHEDRON.trim_end(), true)] {
        let (triangles, warning) = with_file(text, read_mesh_with_warning).unwrap();
        assert_eq!((triangles.len(), warning.is_some()), (4, is_doubtful));
    }
    let (series, _) = with_file("time,flow\n0,12.5\n1,1", read_all_columns).unwrap();
    assert!(series.warning().unwrap().cause.starts_with("line 3"));
}

#[test]
fn colours_and_closing_zeros_do_not_hide_a_mesh() {
    let ascii = fixture_text("meshes/ascii.stl");
    let expected = read_mesh(fixture("meshes/ascii.stl")).unwrap();
    for text in [
        ascii.replacen('\n', "\ncolor 0.5 0.5 0.5\n", 1),
        ascii.replace("endfacet", "endfacet COLOR 1 0 0 1"),
        format!("{ascii}\0"),
        format!("{}{}", ascii.trim_end(), "\0".repeat(300)),
        format!("# A part, long enough to be binary STL\n{TETRAHEDRON}\0"),
    ] {
        assert_eq!(with_file(&text, read_mesh).unwrap(), expected, "{text}");
    }
}

#[test]
fn zeros_in_place_of_lost_rows_are_refused() {
    let dump = fixture_text("particles/scaled.dump");
    for text in ["x,y,z,d\n0,0,0,1\n", &dump] {
        assert_eq!(rows(&format!("{text}\0")), rows(text));
        let outcome = with_file(format!("{text}\0\0\0\0"), read_particles);
        assert_refused(outcome, None, "zero bytes");
    }
    assert!(with_file(format!("{TETRAHEDRON}{}", "\0".repeat(99)), read_mesh).is_err());
}
