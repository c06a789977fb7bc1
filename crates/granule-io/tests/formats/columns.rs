use granule_io::{Columns, ReadError, read_all_columns, read_columns, write_table};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::{assert_refused, with_file};

fn read(content: &str) -> Result<Columns, ReadError> {
    with_file(content, |path| {
        read_columns(path, &["time", "flow"], &["extra"])
    })
}

#[test]
fn a_written_table_reads_back() {
    let names = ["a, \"b\"", "A", "a"];
    let table = with_file("", |path| {
        write_table(&path, names, [[0.1, -1.0, 1e-300], [f64::NAN, 2.0, 3.0]]).unwrap();
        read_columns(path, &names, &["absent"]).unwrap()
    });
    assert!(matches!(table.get(names[0]), Some(&[0.1, last]) if last.is_nan()));
    assert_eq!(table.get("A"), Some(&[-1.0, 2.0][..]));
    assert_eq!(table.get("a"), Some(&[1e-300, 3.0][..]));
    assert_eq!((table.get("absent"), table.lines()), (None, &[2, 3][..]));
}

#[test]
fn a_spreadsheet_does_not_change_the_numbers() {
    for content in [
        "\u{feff}sep=;\r\nTime;Flow;\r\n0;1,5;\r\n;;\r\n0,25;2;\r\n",
        "Run 7\n\nnote\tflow\ttime\nstart\t1.5\t0\n# paused\n\t2\t2.5E-01",
        "\"time\", \"flow\"\r\"0\", \"1.5\"\r\"0.25\", \"2\"\r",
    ] {
        let table = read(content).unwrap();
        assert_eq!(table.get("time"), Some(&[0.0, 0.25][..]), "{content}");
        assert_eq!(table.get("flow"), Some(&[1.5, 2.0][..]), "{content}");
    }
}

#[test]
fn damage_is_refused_with_its_line() {
    for (content, line, words) in [
        ("", None, "no header with a column `time`"),
        ("time,flux\n0,1\n", Some(1), "no column `flow`"),
        ("time,flow,flow\n0,1,2\n", Some(1), "more than one"),
        ("time,flow\n0,1\n1", Some(3), "2 fields, and this row 1"),
        ("time,flow\n0,1,5\n", Some(2), "2 fields, and this row 3"),
        ("time,flow\n0,fast\n", Some(2), "not a number"),
        ("time\tflow\n0\t1,500\n", Some(2), "decimals or thousands"),
    ] {
        assert_refused(read(content), line, words);
    }
}

#[test]
fn all_columns_are_read_up_to_half_a_row() {
    for last in ["2", "2,1e"] {
        let content = format!("time,\"'=a,\"\"b\"\"\nc\"\n0,-inf\n1,inf\n{last}");
        let (table, fault) = with_file(content, read_all_columns).unwrap();
        let expected = [
            ("time", &[0.0, 1.0][..]),
            ("=a,\"b\"\nc", &[f64::NEG_INFINITY, f64::INFINITY]),
        ];
        assert_eq!(Vec::from_iter(table.iter()), expected);
        assert!(matches!(
            fault,
            Some(ReadError::Invalid { line: Some(5), .. })
        ));
    }
    let (table, fault) = with_file("time;a;\r\n0,5;1,5;\r\n", read_all_columns).unwrap();
    assert_eq!(
        Vec::from_iter(table.iter()),
        [("time", &[0.5][..]), ("a", &[1.5])]
    );
    assert!(fault.is_none());
    assert_refused(read("time,flow\n0,inf\n"), Some(2), "not finite");
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gives_whole_rows(pieces in prop::collection::vec(
        select(&["1", "1,2\n", ",", ";", "\"", "\n", "\r", "é", "NaN", " "][..]),
        0..20,
    )) {
        if let Ok((table, _)) = with_file(pieces.concat(), read_all_columns) {
            prop_assert!(table.iter().all(|(_, values)| values.len() == table.lines().len()));
        }
    }
}
