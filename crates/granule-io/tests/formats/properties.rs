use std::fs;

use glam::DVec3;
use granule_io::{FinalRow, read_particles, read_stl, write_final};
use proptest::collection::vec;
use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{fixture, rows, with_file};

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

/// A sample with a few stretches replaced by text that means something to a parser.
fn mangled(samples: impl Strategy<Value = Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let pieces = &[
        "", "\"", "\n", "\r", ",", " ", "#", "[", "-", "é", "\u{a0}", "\0", "nan", "e308", "0",
    ];
    let edits = vec((any::<Index>(), 0..4_usize, select(pieces)), 1..4);
    (samples, edits).prop_map(|(mut bytes, edits)| {
        for (place, length, piece) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), piece.bytes());
        }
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
        states in vec(([vector(), vector(), vector()], POSITIVE | NORMAL, "[a#é ,;\"'=\\-\t\r\n]{1,5}", prop::option::of(0..1_u64 << 40)), 0..4),
    ) {
        let written = states.iter().zip(0..).map(|(&([position, velocity, spin], diameter, ref material, clump), id)| {
            FinalRow { id, position, diameter, velocity, spin, material, clump }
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
            Just(b"x\ty\tz\td\nmm\tmm\tmm\tmm\n1,5\t2\t3\t4\n".to_vec()),
        ]),
    ) {
        for row in with_file(bytes, read_particles).into_iter().flat_map(|file| file.rows) {
            prop_assert!(row.position.is_finite() && row.velocity.is_finite() && row.spin.is_finite());
            prop_assert!(row.diameter.is_finite() && row.diameter > 0.0);
        }
    }

    #[test]
    fn a_mangled_mesh_is_refused_or_valid(bytes in mangled(samples(&["meshes/binary.stl", "meshes/two-solids.stl"]))) {
        let triangles = with_file(bytes, read_stl).unwrap_or_default();
        prop_assert!(triangles.as_flattened().iter().all(|corner| corner.is_finite()));
    }

    #[test]
    fn a_mesh_cut_short_never_loses_triangles_in_silence(
        bytes in samples(&["meshes/binary.stl", "meshes/ascii.stl"]),
        cut in any::<Index>(),
    ) {
        if let Ok(triangles) = with_file(&bytes[..cut.index(bytes.len())], read_stl) {
            prop_assert_eq!(triangles.len(), 4);
        }
    }
}
