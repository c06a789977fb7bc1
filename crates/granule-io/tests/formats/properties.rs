use std::f64::consts::TAU;
use std::fs;

use glam::DVec3;
use granule_io::{
    Archive, FinalRow, NpyReader, NpyWriter, Precision, read_columns, read_mesh, read_particles,
    write_final, write_table,
};
use proptest::collection::vec;
use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::obj::{TETRAHEDRON, area, face};
use crate::{fixture, gzip, rows, with_file};

const ARCHIVE: Archive = Archive {
    kind: "model",
    version: 1,
};

/// Names with all that means something in CSV or to a spreadsheet.
const NAME: &str = "[a#é ,;\"'=+@\\-\t\r\n]{1,5}";

fn vector() -> impl Strategy<Value = DVec3> {
    let number = || prop_oneof![-2.0..2.0, POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO];
    [number(), number(), number()].prop_map(DVec3::from)
}

fn samples(names: &[&str]) -> impl Strategy<Value = Vec<u8>> + use<> {
    select(
        names
            .iter()
            .map(|name| fs::read(fixture(name)).unwrap())
            .collect::<Vec<_>>(),
    )
}

/// The bytes that `write` puts in a file.
fn written(write: impl FnOnce(&std::path::Path)) -> Vec<u8> {
    with_file("", |path| {
        write(&path);
        fs::read(path).unwrap()
    })
}

fn array(rows: &[[f64; 3]]) -> Vec<u8> {
    written(|path| {
        let mut writer = NpyWriter::create(path, Precision::Double, &[3]).unwrap();
        rows.iter().for_each(|&row| writer.append(row).unwrap());
    })
}

fn array_rows(bytes: &[u8]) -> Option<Vec<Vec<f64>>> {
    with_file(bytes, |path| {
        let mut reader = NpyReader::open(path).ok()?;
        Some(std::iter::from_fn(|| reader.next_row().unwrap()).collect())
    })
}

/// A sample with a few stretches replaced by text that means something to a parser, and perhaps cut short.
fn mangled(samples: impl Strategy<Value = Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let pieces = &[
        "", "\"", "\n", "\r", ",", " ", "#", "[", "-", "é", "\u{a0}", "\0", "nan", "e308", "0",
    ];
    let edits = vec((any::<Index>(), 0..4_usize, select(pieces)), 1..4);
    let cut = prop::option::weighted(0.2, any::<Index>());
    (samples, edits, cut).prop_map(|(mut bytes, edits, cut)| {
        for (place, length, piece) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), piece.bytes());
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        bytes
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 512,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn final_csv_reads_back_bit_for_bit(
        states in vec(([vector(), vector(), vector()], POSITIVE | NORMAL, NAME, prop::option::of(0..1_u64 << 40)), 0..4),
    ) {
        let written = states.iter().zip(0..).map(|(&([position, velocity, spin], diameter, ref material, clump), id)| {
            let mut row = FinalRow::new(id, position, diameter, material);
            (row.velocity, row.spin, row.clump) = (velocity, spin, clump);
            row
        });
        let read = with_file("", |path| {
            write_final(&path, written).unwrap();
            read_particles(path).unwrap().rows
        });
        let read: Vec<_> = (read.into_iter())
            .map(|row| ([row.position, row.velocity, row.spin], row.diameter, row.material.unwrap(), row.clump))
            .collect();
        // The debug form tells -0 from 0, which `==` does not.
        prop_assert_eq!(format!("{read:?}"), format!("{states:?}"));
    }

    #[test]
    fn column_order_delimiter_and_line_end_change_nothing(
        position in vector(),
        order in Just(vec![0, 1, 2, 3, 4]).prop_shuffle(),
        delimiter in select(&[",", ", ", ";", "\t", "|", " ", "   "]),
        line_end in select(&["\n", "\r\n", "\r"]),
    ) {
        let line = |cells: [String; 5]| {
            order.iter().map(|&column| cells[column].as_str()).collect::<Vec<_>>().join(delimiter)
        };
        let header = line(["X", "pos_y", "z[m]", "Radius", "charge"].map(String::from));
        let numbers = line([position.x, position.y, position.z, 0.25, 7.0].map(|value| format!("{value:e}")));
        let found = rows(&["Title", &header, "", &numbers].join(line_end));
        prop_assert_eq!((found[0].position, found[0].diameter, found[0].line), (position, 0.5, 4));
    }

    #[test]
    fn a_mangled_particle_file_is_refused_or_valid(
        bytes in mangled(prop_oneof![
            samples(&["particles/spheres.data", "particles/frames-cgs.dump", "particles/tilted.dump"]),
            Just(b"x,y,z,r[m],material\n1,2,3,4,\"a b\"\n5,6,7,8,c\n".to_vec()),
            Just(gzip("x y z d\n1 2 3 4\n5 6 7 8\n")),
            Just(b"x\ty\tz\td\nmm\tmm\tmm\tmm\n1,5\t2\t3\t4\n".to_vec()),
        ]),
    ) {
        for row in with_file(bytes, read_particles).into_iter().flat_map(|file| file.rows) {
            prop_assert!(row.position.is_finite() && row.velocity.is_finite() && row.spin.is_finite());
            prop_assert!(row.diameter.is_finite() && row.diameter > 0.0);
        }
    }

    #[test]
    fn a_mangled_mesh_is_refused_or_valid(
        bytes in mangled(prop_oneof![
            samples(&["meshes/binary.stl", "meshes/two-solids.stl"]),
            Just(format!("{TETRAHEDRON}f 1/1 -3//2 3 4 1\n").into_bytes()),
        ]),
    ) {
        let triangles = with_file(bytes, read_mesh).unwrap_or_default();
        prop_assert!(triangles.as_flattened().iter().all(|corner| corner.is_finite()));
    }

    #[test]
    fn lammps_files_read_back_bit_for_bit(
        positions in vec(vector(), 1..4),
        diameter in POSITIVE | NORMAL,
        frames in 1..4_usize,
    ) {
        let count = positions.len();
        let atoms = String::from_iter(positions.iter().enumerate().rev().map(|(id, DVec3 { x, y, z })| {
            format!("{id} 1 {diameter:e} 2500 {x:e} {y:e} {z:e}\n")
        }));
        let data = format!("Title\n\n{count} atoms\n\nAtoms\n\n{atoms}");
        let dump = format!("ITEM: NUMBER OF ATOMS\n{count}\nITEM: ATOMS id type diameter density x y z\n{atoms}");
        for text in [data, dump.repeat(frames)] {
            let found = Vec::from_iter(rows(&text).iter().map(|row| (row.position, row.diameter)));
            prop_assert_eq!(found, Vec::from_iter(positions.iter().map(|&position| (position, diameter))));
        }
    }

    #[test]
    fn a_triangle_reads_back_from_stl_and_obj(corners in [vector(), vector(), vector()]) {
        let lines = |word| corners.map(|DVec3 { x, y, z }| format!("{word} {x:e} {y:e} {z:e}\n")).concat();
        let stl = format!("solid\nfacet outer loop\n{}endloop endfacet endsolid", lines("vertex"));
        for text in [stl, lines("v") + "f 1 2 3"] {
            prop_assert_eq!(with_file(text, read_mesh).unwrap(), [corners]);
        }
    }

    #[test]
    fn the_triangles_of_a_star_cover_it_once(radii in vec(0.05..1.0, 4..40)) {
        let step = TAU / radii.len() as f64;
        let point = |(radius, index): (&f64, u8)| (radius * glam::DVec2::from_angle(step * f64::from(index))).to_array();
        let outline = Vec::from_iter(radii.iter().zip(0..).map(point));
        let sectors = radii.iter().zip(radii.iter().cycle().skip(1)).map(|(one, next)| 0.5 * one * next * step.sin());
        prop_assert!((area(&face(&outline)) - sectors.sum::<f64>()).abs() < 1e-12);
    }

    #[test]
    fn columns_read_back_under_any_name(name in NAME, rows in vec(vector(), 0..4)) {
        let names = ["time", &name, "flow"];
        let bytes = written(|path| write_table(path, names, rows.iter().map(DVec3::to_array)).unwrap());
        let table = with_file(bytes, |path| read_columns(path, &names, &[])).unwrap();
        for (axis, name) in names.into_iter().enumerate() {
            prop_assert_eq!(table.get(name).unwrap(), Vec::from_iter(rows.iter().map(|row| row[axis])));
        }
    }

    #[test]
    fn mangled_columns_are_refused_or_whole(bytes in mangled(Just(b"time;\"a\nb\";flow\n0;x;1,5\n1;y;NaN\n".to_vec()))) {
        if let Ok(table) = with_file(bytes, |path| read_columns(path, &["time", "flow"], &[])) {
            prop_assert_eq!(table.get("flow").unwrap().len(), table.lines().len());
        }
    }

    #[test]
    fn an_array_reads_back_unless_it_is_cut(rows in vec(vector().prop_map(<[f64; 3]>::from), 0..4), cut in any::<Index>()) {
        let bytes = array(&rows);
        prop_assert_eq!(array_rows(&bytes).unwrap(), rows);
        prop_assert_eq!(array_rows(&bytes[..cut.index(bytes.len())]), None);
    }

    #[test]
    fn a_mangled_array_gives_no_more_than_it_holds(bytes in mangled(Just(array(&[[1.0; 3]; 2])))) {
        prop_assert!(array_rows(&bytes).unwrap_or_default().concat().len() <= bytes.len() / 4);
    }

    #[test]
    fn an_archive_reads_back_unless_it_is_cut_or_changed(
        header in vec((NAME, any::<u64>()), 0..3),
        payload in vec(any::<u8>(), 0..40),
        place in any::<Index>(),
        change in 1..=u8::MAX,
    ) {
        let read = |bytes: &[u8]| with_file(bytes, |path| ARCHIVE.read::<Vec<(String, u64)>>(&path).ok());
        let mut bytes = written(|path| ARCHIVE.write(path, &header, &payload).unwrap());
        prop_assert_eq!(read(&bytes), Some((header, payload)));
        let place = place.index(bytes.len());
        bytes[place] ^= change;
        prop_assert_eq!((read(&bytes), read(&bytes[..place])), (None, None));
    }

    #[test]
    fn a_mesh_cut_short_never_loses_triangles_in_silence(
        bytes in samples(&["meshes/binary.stl", "meshes/ascii.stl"]),
        cut in any::<Index>(),
    ) {
        if let Ok(triangles) = with_file(&bytes[..cut.index(bytes.len())], read_mesh) {
            prop_assert_eq!(triangles.len(), 4);
        }
    }
}
