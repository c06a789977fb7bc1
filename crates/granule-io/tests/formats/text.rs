use granule_io::{ReadError, read_text};

use crate::{assert_refused, gzip, with_file};

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "5 µm, 3 €\r\n";
    let marked = format!("\u{feff}{text}");
    for bytes in [
        text.as_bytes().to_vec(),
        marked.as_bytes().to_vec(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        [
            gzip(&text.as_bytes()[..3]),
            gzip(""),
            gzip(&text.as_bytes()[3..]),
            vec![0; 9],
        ]
        .concat(),
        b"5 \xb5m, 3 \x80\r\n\x1a".to_vec(),
    ] {
        assert_eq!(with_file(bytes, read_text).unwrap(), text);
    }
}

#[test]
fn what_is_not_text_is_named() {
    for (bytes, line, words) in [
        (&b"\x1f\x8b\x08\x00"[..], None, "gzip"),
        (b"PK\x03\x04", None, "workbook"),
        (b"\xd0\xcf\x11\xe0\0", None, ".xls workbook"),
        (b"BZh91AY&SY", None, "bzip2"),
        (b"\x07\0\0\0\x01\0", None, "binary file"),
        (b"\xff\xfe\0\0x\0\0\0", None, "UTF-32"),
        (b"\xff\xfex\0y", None, "cut short"),
        (b"\xef\xbb\xbfa\r\nb\xb5", Some(2), "marked as UTF-8"),
    ] {
        assert_refused(with_file(bytes, read_text), line, words);
    }
}

#[test]
fn damaged_gzip_is_never_read_in_part() {
    let whole = gzip("x,y,z,d\n");
    let mut wrong_sum = whole.clone();
    wrong_sum[whole.len() - 8] ^= 1;
    for (bytes, words) in [
        (whole[..whole.len() - 1].to_vec(), "cut short"),
        (wrong_sum, "cannot be unpacked"),
        (
            [&whole[..], b"1,2,3,4\n5,6,7,8\n"].concat(),
            "cannot be unpacked",
        ),
        (gzip(&whole), "gzip within gzip"),
    ] {
        assert_refused(with_file(bytes, read_text), None, words);
    }
}

#[test]
fn only_ordinary_files_are_opened() {
    let folder = tempfile::tempdir().unwrap();
    let outcome = read_text(folder.path());
    assert!(matches!(
        outcome,
        Err(ReadError::NotAFile {
            found: "a folder",
            ..
        })
    ));
    let outcome = read_text(folder.path().join("absent"));
    assert!(matches!(outcome, Err(ReadError::Io { .. })));
    #[cfg(unix)]
    assert!(matches!(
        read_text("/dev/null"),
        Err(ReadError::NotAFile { .. })
    ));
}
