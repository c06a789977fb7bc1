//! Files that are far longer than the part of them that is in memory at a time.

use granule_io::{read_columns, read_particles};

use crate::{assert_refused, gzip, with_file};

/// The text in each encoding, and packed in two parts.
fn forms(text: &str) -> [Vec<u8>; 4] {
    let (start, end) = text.as_bytes().split_at(100_001);
    [
        format!("\u{feff}{text}").into(),
        text.chars().map(|letter| letter as u8).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [gzip(start), gzip(end), vec![0; 9]].concat(),
    ]
}

#[test]
fn a_long_dump_gives_its_last_frame_in_the_units_of_its_first() {
    let (frames, atoms) = (12, 9_000);
    let frame = |frame| {
        let lines = String::from_iter((0..atoms).map(|x| format!("{x} {frame} 0 1\r\n")));
        format!("# µ\r\nITEM: NUMBER OF ATOMS\r\n{atoms}\r\nITEM: ATOMS x y z radius\r\n{lines}")
    };
    let text = "ITEM: UNITS\r\ncgs\r\n".to_owned() + &String::from_iter((1..=frames).map(frame));
    let lines = text.lines().count();
    for bytes in forms(&text) {
        let rows = with_file(bytes, read_particles).unwrap().rows;
        let found = rows
            .iter()
            .map(|row| (row.line, row.position.x, row.position.y));
        assert!(found.eq((0..atoms).map(|x| (lines - atoms + 1 + x, x as f64 / 100.0, 0.12))));
    }
    let packed = gzip(&text);
    assert_refused(
        with_file(&packed[..packed.len() - 1], read_particles),
        None,
        "cut short",
    );
}

#[test]
fn a_long_table_loses_no_row_between_blocks() {
    let count = 60_000;
    let rows = (0..count).map(|row| format!("{row},\"µ and a\r\nnote\",1\r\n"));
    let text = "time,note,flow\r\n".to_owned() + &String::from_iter(rows);
    for bytes in forms(&text) {
        let table = with_file(bytes, |path| read_columns(path, &["time"], &[])).unwrap();
        assert_eq!(
            table.get("time").unwrap(),
            Vec::from_iter((0..count).map(|row| row as f64))
        );
        assert_eq!(
            table.lines(),
            Vec::from_iter((0..count).map(|row| 2 + 2 * row))
        );
    }
}
