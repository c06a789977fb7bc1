use std::fs;

use glam::DVec3;
use granule_io::{
    Array, Collection, TableWriter, WriteError, write_final, write_points, write_segments,
};

use crate::with_file;

#[test]
fn a_table_is_on_disk_after_each_row() {
    with_file("old", |path| {
        let mut table = TableWriter::create(&path, &["time", "a,\"b\"", "=1+1"]).unwrap();
        table.write_row(&[0.1, 38000.0, -1e-300]).unwrap();
        assert!(matches!(
            table.write_row(&[0.2]),
            Err(WriteError::Length { .. })
        ));
        let expected = "time,\"a,\"\"b\"\"\",'=1+1\n0.1,38000,-1e-300\n";
        assert_eq!(fs::read_to_string(path).unwrap(), expected);
    });
}

/// The words of the array called `name`, found as a reader finds them: by its declared offset.
fn appended(file: &[u8], name: &str) -> Vec<u64> {
    let mark = b"encoding=\"raw\">\n_";
    let start = file
        .windows(mark.len())
        .position(|window| window == mark)
        .unwrap()
        + mark.len();
    let header = str::from_utf8(&file[..start]).unwrap();
    let (_, element) = header.split_once(&format!("Name=\"{name}\"")).unwrap();
    let (_, offset) = element.split_once("offset=\"").unwrap();
    let offset: usize = offset.split('"').next().unwrap().parse().unwrap();
    let mut words = file[start + offset..]
        .as_chunks()
        .0
        .iter()
        .map(|word| u64::from_le_bytes(*word));
    let bytes = words.next().unwrap();
    words.take(bytes as usize / 8).collect()
}

#[test]
fn polydata_arrays_are_where_the_header_says() {
    let segments = [[DVec3::X, DVec3::Y], [DVec3::Z, DVec3::splat(1e9 + 0.5)]];
    let arrays = [
        Array::Scalars("<\"a\"&\n>", &[0.5, 2.0]),
        Array::Integers("id", &[7, -1]),
    ];
    let file = with_file("", |path| {
        write_segments(&path, &segments, &arrays).unwrap();
        fs::read(path).unwrap()
    });
    assert_eq!(
        appended(&file, "&lt;&quot;a&quot;&amp;&#10;&gt;"),
        [0.5, 2.0].map(f64::to_bits)
    );
    assert_eq!(appended(&file, "id"), [7, u64::MAX]);
    assert_eq!(
        appended(&file, "Points")[8..],
        [1.0, 1e9 + 0.5, 1e9 + 0.5, 1e9 + 0.5].map(f64::to_bits)
    );
    assert_eq!(appended(&file, "connectivity"), [0, 1, 2, 3]);
    assert_eq!(appended(&file, "offsets"), [2, 4]);
}

#[test]
fn an_array_of_the_wrong_length_leaves_the_file_alone() {
    with_file("old", |path| {
        let outcome = write_points(&path, &[DVec3::X], &[Array::Vectors("velocity", &[])]);
        assert!(matches!(
            outcome,
            Err(WriteError::Length {
                expected: 1,
                found: 0,
                ..
            })
        ));
        assert_eq!(fs::read(path).unwrap(), b"old");
    });
}

#[test]
fn earlier_frames_are_listed_in_one_writing() {
    let frames = [
        (0.0, vec![("gate", "g.vtp"), ("bed", "0.vtp")]),
        (0.5, vec![("bed", "1.vtp")]),
    ];
    with_file("old", |path| {
        let text = || fs::read_to_string(&path).unwrap();
        Collection::with_frames(&path, []).unwrap();
        let watched = frames
            .iter()
            .cloned()
            .inspect(|_| assert_eq!(text(), "old"));
        Collection::with_frames(&path, watched).unwrap();
        let (at_once, mut collection) = (text(), Collection::new(&path));
        for (time, parts) in &frames {
            collection.add_frame(*time, parts).unwrap();
        }
        assert_eq!(text(), at_once);
    });
}

#[test]
fn a_part_keeps_its_position_when_others_come_and_go() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.pvd");
    let mut collection = Collection::new(&path);
    let (gate, wall, lid) = (("gate", "g.vtp"), ("R&D", "w.vtp"), ("lid", "l.vtp"));
    for (time, parts) in [
        (0.0, &[gate, wall][..]),
        (0.5, &[wall]),
        (1.0, &[lid, wall]),
        (1.5, &[wall]),
    ] {
        collection.add_frame(time, parts).unwrap();
    }
    let text = fs::read_to_string(&path).unwrap();
    let values = |key: &str| {
        Vec::from_iter(
            text.split(key)
                .skip(1)
                .map(|rest| rest.split('"').nth(1).unwrap()),
        )
    };
    assert_eq!(values(" name="), ["gate", "R&amp;D", "lid"].repeat(4));
    let (g, w, l, none) = ("g.vtp", "w.vtp", "l.vtp", "run-absent.vtp");
    assert_eq!(
        values(" file="),
        [g, w, none, none, w, none, none, w, l, none, w, none]
    );
    assert!(
        granule_io::read_polydata(folder.path().join(none))
            .unwrap()
            .points()
            .is_empty()
    );
    assert_eq!(granule_io::read_collection(&path).unwrap().len(), 6);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
#[cfg(target_os = "linux")]
fn a_collection_writes_about_as_many_bytes_as_it_keeps() {
    let written = || -> u64 {
        let counts = fs::read_to_string("/proc/thread-self/io").unwrap();
        counts
            .lines()
            .find_map(|line| line.strip_prefix("wchar: "))
            .unwrap()
            .parse()
            .unwrap()
    };
    with_file("", |path| {
        let (mut collection, before) = (Collection::new(&path), written());
        for frame in 0..500 {
            collection
                .add_frame(frame.into(), &[("particles", "p.vtp"), ("wall", "w.vtp")])
                .unwrap();
        }
        assert!(written() - before < 2 * fs::metadata(&path).unwrap().len());
        assert_eq!(granule_io::read_collection(&path).unwrap().len(), 1000);
        fs::write(&path, "changed").unwrap();
        collection.add_frame(500.0, &[("wall", "w.vtp")]).unwrap();
        assert_eq!(granule_io::read_collection(&path).unwrap().len(), 1001);
    });
}

#[test]
fn a_failed_replacement_is_reported_and_leaves_no_draft() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("final.csv");
    fs::create_dir(&path).unwrap();
    assert!(matches!(write_final(&path, []), Err(WriteError::Io { .. })));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported_even_if_all_fits_in_the_buffer() {
    let outcome = write_points("/dev/full", &[DVec3::X], &[]);
    assert!(matches!(outcome, Err(WriteError::Io { .. })));
    assert!(TableWriter::create("/dev/full", &["time"]).is_err());
}
