//! Cost and memory from a thousand to a million particles, and the sweep against the limits of a core.

mod bed;
mod probe;
mod work;

use anyhow::Result;

use self::bed::{Bed, SETTLED, TIME_STEP, Tile};
use self::work::Work;
use super::phases::sweep_nanoseconds;
use super::{Bench, Row};
use crate::granule::Run;

const SMALL: Bed = Bed::new(10_000, 1);
const LARGE: Bed = Bed::new(1_000_000, 10);

/// Each bed, with the number of runs whose median is taken.
const BEDS: [(Bed, usize); 6] = [
    (Bed::new(1_000, 1), 9),
    (SMALL, 5),
    (Bed::new(100_000, 5), 3),
    (LARGE, 1),
    (SMALL.without_rolling(), 5),
    (Bed::new(100_000, 5).without_rolling(), 1),
];

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let tile = Tile::read(bench)?;
    // In a debug build the probes would measure their own overhead and not the processor.
    let peak = (!cfg!(debug_assertions)).then(|| probe::arithmetic(false));
    let mut rows = Vec::new();
    if let Some(peak) = peak {
        let row = |measure, peak| Row::new(measure).reference(peak / 1e9, "Gflop/s");
        let separate = "one core's peak, with separate products and sums";
        rows.push(row(separate, peak));
        let fused = probe::arithmetic(true);
        rows.push(row("the same fused, which the sweep forgoes", fused));
    }
    let mut small = f64::NAN;
    for (bed, repeats) in BEDS {
        let run = tile.simulate(bench, bed, repeats)?;
        let nanoseconds = sweep_nanoseconds(&run)?;
        let mut sweep = Row::new("one sweep of one contact").granule(nanoseconds, "ns");
        let bytes = run.process.peak_bytes as f64;
        let (each, unit) = (bytes / bed.count as f64 / 1e3, "kB a particle");
        let mut memory = (Row::new("peak memory").granule(bytes / 1e6, "MB")).result(each, unit);
        if bed == SMALL {
            small = nanoseconds;
        } else if bed == LARGE {
            let against = format!("times that of {}", SMALL.name());
            sweep = sweep.at_most(nanoseconds / small, &against, 2.0);
            memory = memory.under(each, unit, 1.5);
        }
        let limits = peak.map(|peak| limits(bed, &run, peak)).transpose()?;
        let own = (step(bed, &run)?.into_iter())
            .chain([memory, sweep])
            .chain(limits.into_iter().flatten());
        rows.extend(own.map(|row| row.of(&bed.name())));
    }
    Ok(rows)
}

fn step(bed: Bed, run: &Run) -> Result<[Row; 3]> {
    let count = bed.count as f64;
    let microseconds = 1e6 * run.cost(&SETTLED)? * TIME_STEP / count;
    let contacts = run.mean("contacts", &SETTLED)? / count;
    Ok([
        Row::new("one step of one particle").granule(microseconds, "µs"),
        Row::new("contacts for each particle").granule(contacts, ""),
        Row::new("sweeps in a step").granule(run.mean("iterations", &SETTLED)?, ""),
    ])
}

/// The sweep's rates against the core's `peak` of operations in a second, and against its bandwidth.
fn limits(bed: Bed, run: &Run, peak: f64) -> Result<[Row; 2]> {
    let contacts: f64 = run.summary("/solver/mean_contacts")?;
    let work = Work::of_contact(bed.has_rolling, bed.count as f64 / contacts);
    let nanoseconds = sweep_nanoseconds(run)?;
    let share = |measure: String, amount: f64, limit: f64, unit| {
        let (rate, limit) = (amount / nanoseconds, limit / 1e9);
        let row = Row::pair(measure, [rate, limit], unit);
        row.result(100.0 * rate / limit, "% of the limit")
    };
    let (operations, bytes) = (work.operations, work.read + work.written);
    let working_set = work.read * contacts;
    let arithmetic = format!("arithmetic, {operations:.0} operations a contact");
    let megabytes = working_set / 1e6;
    let traffic = format!("traffic, {bytes:.0} bytes a contact, over {megabytes:.1} MB");
    let bandwidth = probe::bandwidth(working_set as usize);
    Ok([
        share(arithmetic, operations, peak, "Gflop/s"),
        share(traffic, bytes, bandwidth, "GB/s"),
    ])
}
