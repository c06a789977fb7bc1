use std::fs;
use std::path::Path;

use glam::DVec3;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{entries, piece, read_collection, read_polydata};
use crate::{Array, Collection, write_points, write_triangles};

/// The bytes of the file that `write` makes.
fn written(write: impl FnOnce(&Path)) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    write(&folder.path().join("file"));
    fs::read(folder.path().join("file")).unwrap()
}

fn two_points() -> Vec<u8> {
    let arrays = [
        Array::Integers("id", &[7, -3]),
        Array::Vectors("velocity", &[DVec3::Z, DVec3::ONE]),
    ];
    written(|path| write_points(path, &[DVec3::X, DVec3::Y], &arrays).unwrap())
}

fn one_frame(file: &str) -> Vec<u8> {
    written(|path| (Collection::new(path).add_frame(0.5, &[("a & b", file)])).unwrap())
}

fn damage() -> impl Strategy<Value = Vec<(Index, usize, &'static str)>> {
    let pieces = &[
        "",
        "\"",
        "<",
        ">",
        "&",
        "&#",
        "\n",
        "\0",
        "é",
        "-",
        "1",
        "3",
        "../",
        "2305843009213693952",
    ];
    vec((any::<Index>(), 0..3_usize, select(pieces)), 1..4)
}

fn damaged(mut bytes: Vec<u8>, edits: &[(Index, usize, &str)]) -> Vec<u8> {
    for (place, length, piece) in edits {
        let start = place.index(bytes.len());
        bytes.splice(start..bytes.len().min(start + length), piece.bytes());
    }
    bytes
}

#[test]
fn a_file_cut_short_is_refused() {
    let bytes = two_points();
    let data_end = bytes.len() - "\n  </AppendedData>\n</VTKFile>\n".len();
    assert!(piece::parse(bytes[..data_end].to_vec()).is_ok());
    assert!((0..data_end).all(|end| piece::parse(bytes[..end].to_vec()).is_err()));
    let text = String::from_utf8(one_frame("a.vtp")).unwrap();
    assert!((0..text.len() - 1).all(|end| entries::parse(&text[..end], Path::new("")).is_err()));
}

#[test]
fn a_file_outside_the_folder_is_refused_with_its_line() {
    for file in ["../a.vtp", "/a.vtp"] {
        let text = String::from_utf8(one_frame(file)).unwrap();
        let fault = entries::parse(&text, Path::new("")).unwrap_err();
        let message = fault.in_file(Path::new("frames.pvd")).to_string();
        assert!(message.starts_with("frames.pvd:4: ") && message.contains("outside"));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_written_reads_back(
        name in vec(select(&['a', ' ', '<', '>', '&', '"', '=', '\n', 'é'][..]), 0..8),
        corners in vec(any::<[[f64; 3]; 3]>(), 0..5),
        time in -1e9..1e9_f64,
    ) {
        let (name, folder) = (String::from_iter(name), tempfile::tempdir().unwrap());
        let triangles = Vec::from_iter(corners.iter().map(|corners| corners.map(DVec3::from)));
        let values = Vec::from_iter(corners.iter().map(|corners| corners[0][0]));
        let index = folder.path().join("frames.pvd");
        let arrays = [Array::Scalars(&name, &values)];
        write_triangles(folder.path().join("a.vtp"), &triangles, &arrays).unwrap();
        Collection::new(&index).add_frame(time, &[(&name, "a.vtp")]).unwrap();

        let entries = read_collection(index).unwrap();
        prop_assert_eq!((entries.len(), entries[0].time, &entries[0].part), (1, time, &name));
        let data = read_polydata(&entries[0].file).unwrap();
        prop_assert_eq!(data.triangles(), Some(triangles));
        prop_assert_eq!(data.scalars(&name), Some(values));
        prop_assert_eq!(data.integers(&name), None);
    }

    #[test]
    fn damage_gives_an_error_or_arrays_of_one_length(edits in damage()) {
        if let Ok(data) = piece::parse(damaged(two_points(), &edits)) {
            prop_assert_eq!(data.points().len(), 2);
            prop_assert!(data.integers("id").is_none_or(|ids| ids.len() == 2));
            prop_assert!(data.vectors("velocity").is_none_or(|values| values.len() == 2));
        }
        let bytes = damaged(one_frame("a.vtp"), &edits);
        let entries = entries::parse(&String::from_utf8_lossy(&bytes), Path::new("run"));
        for entry in entries.unwrap_or_default() {
            prop_assert!(entry.time.is_finite() && entry.file.starts_with("run"));
        }
    }
}
