use granule_geom::{GeomError, Schedule};
use proptest::prelude::*;

use crate::config;

/// Times are on a coarse grid and values are few, so that jumps and level stretches are common.
fn table() -> impl Strategy<Value = Schedule<f64>> {
    prop::collection::vec((-4..4, -1..2), 1..8).prop_map(|mut rows| {
        rows.sort_by_key(|row| row.0);
        Schedule::table(
            rows.into_iter()
                .map(|(time, value)| (f64::from(time), f64::from(value)))
                .collect(),
        )
        .unwrap()
    })
}

#[test]
fn a_jump_takes_the_later_value_and_the_ends_are_kept() {
    let table = Schedule::table(vec![(1.0, 2.0), (3.0, 4.0), (3.0, -1.0)]).unwrap();
    assert_eq!(
        [0.0, 2.0, 3.0, 9.0].map(|time| table.at(time)),
        [2.0, 3.0, -1.0, -1.0]
    );
    assert_eq!(
        (table.slope(1.0, 2.0), table.slope(2.0, 4.0)),
        (Some(1.0), None)
    );
    assert_eq!(
        (table.constant(3.0, 9.0), table.constant(0.0, 2.0)),
        (Some(-1.0), None)
    );
}

#[test]
fn a_table_out_of_order_names_its_row() {
    assert_eq!(Schedule::<f64>::table(vec![]), Err(GeomError::EmptyTable));
    assert_eq!(
        Schedule::table(vec![(1.0, 0.0), (0.0, 0.0)]),
        Err(GeomError::TableOrder(1))
    );
    assert_eq!(
        Schedule::table(vec![(f64::NAN, 0.0)]),
        Err(GeomError::TableOrder(0))
    );
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn integral_mean_and_slope_agree_with_samples(table in table(), start in -48..40, count in 1..40) {
        // No row falls inside an eighth, so the midpoint rule is exact.
        let (from, to) = (f64::from(start) / 8.0, f64::from(start + count) / 8.0);
        let times = || (start..start + count).map(|step| (f64::from(step) + 0.5) / 8.0);
        let sum = times().map(|time| table.at(time)).sum::<f64>() / 8.0;
        prop_assert!((table.integral(from, to) - sum).abs() < 1e-12);
        prop_assert!((table.integral(to, from) + sum).abs() < 1e-12);
        prop_assert!((table.mean(from, to) * (to - from) - sum).abs() < 1e-12);
        if let Some(slope) = table.slope(from, to) {
            prop_assert!(times().all(|time| (table.at(from) + slope * (time - from) - table.at(time)).abs() < 1e-12));
        }
    }
}
