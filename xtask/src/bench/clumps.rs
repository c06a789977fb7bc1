//! A bed of clumps against one of as many loose spheres, and on two threads against one.

use anyhow::Result;

use super::{Bench, Row};

const LOOSE: [&str; 3] = [
    "particles.0.clump=None",
    "particles.0.count=24000",
    "particles.0.sizes=Single(0.01)",
];

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let job = bench.own_job("clump-bed.ron");
    let [one, two, loose] = [job.clone(), job.clone().threads(2), job.set_all(&LOOSE)];
    let (one, two, loose) = (one.median_of(3)?, two.median_of(3)?, loose.median_of(3)?);
    let seconds = one.stepping_seconds()?;
    let of_spheres = loose.stepping_seconds()?;
    Ok(vec![
        Row::pair(
            "stepping time against loose spheres",
            [seconds, of_spheres],
            "s",
        )
        .at_most(seconds / of_spheres, "×", 1.5),
        Row::speed_up(
            "two threads against one",
            two.stepping_seconds()?,
            seconds,
            1.6,
        ),
        Row::same_bytes("final.csv on one and two threads", one.same_bytes(&two)?),
    ])
}
