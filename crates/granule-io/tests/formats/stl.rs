use std::fs;

use glam::DVec3;
use granule_io::read_mesh;

use crate::{assert_refused, fixture, fixture_text, gzip, with_file};

/// The binary fixture with `patch` written at `offset`.
fn binary(offset: usize, patch: &[u8]) -> Vec<u8> {
    let mut bytes = fs::read(fixture("meshes/binary.stl")).unwrap();
    bytes.resize(bytes.len().max(offset + patch.len()), 0);
    bytes[offset..][..patch.len()].copy_from_slice(patch);
    bytes
}

#[test]
fn every_form_gives_the_same_tetrahedron() {
    let ascii = fixture_text("meshes/ascii.stl");
    let (origin, x, y, z) = (DVec3::ZERO, 0.5 * DVec3::X, 0.25 * DVec3::Y, 2.0 * DVec3::Z);
    let expected = [[origin, y, x], [origin, x, z], [origin, z, y], [x, y, z]];
    for bytes in [
        binary(0, b"solid"),
        binary(80, &[0; 4]),
        binary(511, &[0]),
        binary(84, &f32::NAN.to_le_bytes()),
        fixture_text("meshes/two-solids.stl").into(),
        ascii.replace('\n', "\r").into(),
        ascii.replace('\n', " ").into(),
        ascii.replace('.', ",").into(),
        ascii.replace("normal 0e0", "normal -1.#IND").into(),
        format!("\u{feff}{ascii}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        ascii.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        gzip(binary(0, b"solid")),
        gzip(&ascii),
        ascii.into(),
    ] {
        assert_eq!(with_file(bytes, read_mesh).unwrap(), expected);
    }
}

#[test]
fn damaged_meshes_are_refused() {
    let ascii = fixture_text("meshes/ascii.stl");
    for (bytes, line, words) in [
        (binary(80, &[255; 4]), None, "declares 4294967295 triangles"),
        (binary(80, &[3]), None, "has room for 4"),
        (
            binary(146, &f32::INFINITY.to_le_bytes()),
            None,
            "triangle 2",
        ),
        (b"solid\nendsolid\n".into(), None, "no triangles"),
        (b"facet\n".into(), Some(1), "has `solid` here"),
        (
            ascii.replace("endsolid tetrahedron", "").into(),
            Some(29),
            "ends before `endsolid`",
        ),
        (
            ascii.replace("endloop", "vertex 1 1 1").into(),
            Some(7),
            "has `endloop` here",
        ),
        (ascii.replace("2.5e-1", "nan").into(), Some(5), "not finite"),
        (
            ascii.repeat(2).replace('\n', " ").into(),
            Some(1),
            "share one line",
        ),
    ] {
        assert_refused(with_file(bytes, read_mesh), line, words);
    }
}
