use glam::DVec3;
use granule_io::read_mesh;

use crate::{assert_refused, fixture, with_file};

pub const TETRAHEDRON: &str =
    "v 0 0 0\nv 0.5 0 0\nv 0 0.25 0\nv 0 0 2\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";

/// One face through points of the plane z = 0.
pub fn face(outline: &[[f64; 2]]) -> String {
    let vertices = outline.iter().map(|[x, y]| format!("v {x} {y} 0\n"));
    let corners = (1..=outline.len()).map(|number| format!(" {number}"));
    String::from_iter(vertices.chain(["f".into()]).chain(corners))
}

/// The area, which a triangle that lay outside the face or over another would add to.
pub fn area(text: &str) -> f64 {
    let triangles = with_file(text, read_mesh).unwrap();
    let area = |[a, b, c]: &[DVec3; 3]| 0.5 * (b - a).cross(c - a).length();
    triangles.iter().map(area).sum()
}

#[test]
fn every_form_gives_the_triangles_of_the_stl_file() {
    let expected = read_mesh(fixture("meshes/binary.stl")).unwrap();
    let (vertices, faces) = TETRAHEDRON.split_at(TETRAHEDRON.find('f').unwrap());
    for text in [
        TETRAHEDRON.into(),
        format!("\u{feff}{}", TETRAHEDRON.replace('\n', "\r")),
        TETRAHEDRON
            .to_uppercase()
            .replace('.', ",")
            .replace(' ', "\t"),
        TETRAHEDRON.replace('\n', " # from C:\\parts\\\n"),
        format!("mtllib absent.mtl\nusemtl\no C:\\parts\\\n{TETRAHEDRON}l 1 2 \\\n3\np 1\n"),
        format!("{faces}{vertices}"),
        format!("{TETRAHEDRON}f 4 3 2\nv -0 0 0\nf 5 2 3\n"),
        TETRAHEDRON.replace("v 0 0 2", "v 0 0 2 1 0.5 0.5 1"),
        format!(
            "{vertices}vt 0\nvn nan nan nan\ng a\nf -4/1 -2/1 -3/1\ng b\ns off\nf 1//9 2//9 \\\r\n 4//9\nf 1/1/-7 4 3\nf 2 3 -1"
        ),
    ] {
        assert_eq!(with_file(&text, read_mesh).unwrap(), expected, "{text}");
    }
}

#[test]
fn notches_and_holes_stay_open_from_whichever_corner_the_outline_starts() {
    let points = |digits: &str| {
        let point = |pair: &str| [0, 1].map(|axis| f64::from(pair.as_bytes()[axis] - b'0'));
        Vec::from_iter(digits.split(' ').map(point))
    };
    for (mut outline, expected) in [
        (points("00 21 40 23"), 4.0),
        (points("00 10 30 32 22 21 11 12 02 02"), 5.0),
        (points("00 30 33 03 00 11 12 22 21 11"), 8.0),
        (points("00 10 20 30"), 0.0),
    ] {
        for _ in 0..outline.len() {
            outline.rotate_left(1);
            for _ in 0..2 {
                outline.reverse();
                assert_eq!(area(&face(&outline)), expected, "{outline:?}");
            }
        }
    }
}

#[test]
fn a_face_with_no_width_may_cross_itself_by_rounding() {
    assert!(area(&face(&[[0.0, 0.0], [1.0, 1e-6], [1.0, 0.0], [0.0, 1e-6]])) < 2e-6);
}

#[test]
fn damaged_meshes_are_refused_at_their_line() {
    for (last, words) in [
        ("f 1 2 5", "uses vertex 5, and the file has 4"),
        ("f 0 1 2", "`0` names no vertex"),
        ("f 1 2 -5", "`-5` names no vertex"),
        ("f 1 2", "this has 2"),
        ("v 1 2", "2 of its 3"),
        ("v 1 2 inf", "not finite"),
        ("1 2 3", "not a statement"),
        ("surf 0 1 0 1 1 2 3 4", "curved surface"),
        ("call other.obj", "another file"),
    ] {
        assert_refused(
            with_file(format!("{TETRAHEDRON}{last}"), read_mesh),
            Some(9),
            words,
        );
    }
    for height in [1.0, 3.0] {
        let bow_tie = face(&[[0.0, 0.0], [1.0, height], [1.0, 0.0], [0.0, 1.0]]);
        assert_refused(with_file(bow_tie, read_mesh), Some(5), "crosses itself");
    }
}

#[test]
fn other_files_are_told_what_to_export() {
    for (text, line, words) in [
        ("v 0 0 0\n", None, "no triangles"),
        (" \n", None, "empty"),
        (
            "ISO-10303-21;\nHEADER;",
            None,
            "STEP model; export the mesh as STL or OBJ",
        ),
        ("\nx,y,z\n", Some(2), "neither STL nor OBJ"),
    ] {
        assert_refused(with_file(text, read_mesh), line, words);
    }
}
