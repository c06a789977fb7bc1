use granule_io::{Archive, NpyReader, read_columns, read_mesh, read_particles, read_text};

use crate::{assert_refused, gzip, with_file};

fn archive_refusal(path: std::path::PathBuf) -> String {
    let archive = Archive {
        kind: "model",
        version: 1,
    };
    archive.read::<u8>(&path).unwrap_err().cause
}

#[test]
#[cfg(unix)]
fn an_archive_past_the_limit_is_not_read() {
    let cause = with_file("", |path| {
        let hole = std::fs::File::create(&path).unwrap();
        hole.set_len((256 << 30) + 1).unwrap();
        archive_refusal(path)
    });
    assert!(cause.contains("more than 274877906944 bytes"), "{cause}");
}

#[test]
fn an_archive_cannot_command_the_terminal() {
    for line in ["granule \x1b[2J 1\n", "granule model \x1b[2J\n"] {
        let cause = with_file(line, archive_refusal);
        assert!(cause.contains("` [2J`"), "{cause:?}");
    }
}

#[test]
#[cfg(unix)]
fn a_file_past_the_limit_is_not_read() {
    // The file is a hole, and takes no room.
    let outcome = with_file("", |path| {
        let file = std::fs::File::create(&path).unwrap();
        file.set_len((32 << 30) + 1).unwrap();
        read_particles(path)
    });
    assert_refused(outcome, None, "more than 34359738368 bytes");
}

#[test]
fn a_small_file_cannot_unpack_to_a_huge_one() {
    let member = gzip(vec![b'\n'; 1 << 20]);
    assert_eq!(
        with_file(member.repeat(64), read_text).unwrap().len(),
        64 << 20
    );
    assert_refused(
        with_file(member.repeat(65), read_text),
        None,
        "100 times its size",
    );
}

#[test]
fn an_endless_line_is_refused_unless_the_format_ignores_lines() {
    let blanks = " ".repeat(16 << 20);
    let table = format!("x,y,z,d\n1,2,3,4{blanks}\n");
    assert_refused(
        with_file(table, read_particles),
        Some(2),
        "more than 16777216 bytes",
    );
    let stl = crate::fixture_text("meshes/ascii.stl").replace('\n', " ") + &blanks;
    assert_eq!(with_file(stl, read_mesh).unwrap().len(), 4);
}

#[test]
fn columns_are_limited_in_every_kind_of_table() {
    const WORDS: &str = "more than 100000 columns";
    let table = |extra| format!("x y z d{0}\n1 2 3 4{0}\n", " 0".repeat(extra));
    assert_eq!(
        with_file(table(99_996), read_particles).unwrap().rows.len(),
        1
    );
    let wide = table(99_997);
    assert_refused(with_file(&wide, read_particles), Some(1), WORDS);
    assert_refused(
        with_file(&wide, |path| read_columns(path, &["x"], &[])),
        Some(1),
        WORDS,
    );
    let row = format!("x,y,z,d\n1,2,3,4{}\n", ",".repeat(99_997));
    assert_refused(with_file(row, read_particles), Some(2), WORDS);
    let dump = format!("ITEM: NUMBER OF ATOMS\n1\nITEM: ATOMS {wide}");
    assert_refused(with_file(dump, read_particles), Some(3), WORDS);
}

#[test]
fn the_corners_of_a_face_are_limited_over_all_its_lines() {
    let face = |corners| format!("v 0 0 0\nf{}", " 1 \\\n".repeat(corners));
    with_file(face(10_000), read_mesh).unwrap();
    assert_refused(
        with_file(face(20_000), read_mesh),
        Some(2),
        "more than 10000 corners",
    );
}

#[test]
fn an_array_cannot_claim_more_than_it_holds() {
    for (shape, words) in [
        ("1000000000000,3", "cut short"),
        ("1,4294967296,4294967296", "cut short"),
        ("1000000000000,0", "and no numbers"),
        ("0,1000000000000", "which is the limit"),
    ] {
        let header = format!("{{'descr':'<f8','fortran_order':False,'shape':({shape})}}");
        let bytes = [
            b"\x93NUMPY\x01\x00",
            &[header.len() as u8, 0][..],
            header.as_bytes(),
        ]
        .concat();
        assert_refused(with_file(bytes, NpyReader::open), None, words);
    }
}
