//! A machine digs, lifts and dumps a bucket of gravel.

use anyhow::Result;

use super::{Pair, run_pair};
use crate::bench::{Bench, Row};
use crate::excavator::{CARRY, CYCLE, FRAME_INTERVAL, Load, WHOLE_RUN, motor_work};
use crate::granule::{Job, Run};
use crate::results::Window;

pub fn excavator(bench: &Bench) -> Result<Vec<Row>> {
    let job = Job::example(&bench.binary, "excavator").frames(FRAME_INTERVAL);
    let pair = run_pair(job.clone())?;
    let [reduced, resolved] = &pair;
    let step: f64 = resolved.summary("/time_step")?;
    let empty = (job.resolved().set("particles=[]")).time_step(step).run()?;

    let particles = reduced.summary("/particles")?;
    let load = Load::of(&reduced.frames()?)?;
    let masses = [load.mass, Load::of(&resolved.frames()?)?.mass];
    let mut rows = vec![
        Row::new("particles").at_least(particles, "", 30_000.0),
        Row::relative("lifted mass", masses, "kg", 5.0),
    ];
    rows.extend(work_rows(&pair, &empty, "digging", *CARRY.start())?);
    rows.extend(work_rows(&pair, &empty, "the run", *WHOLE_RUN.end())?);

    let seconds = |run: &Run, window: &Window| -> Result<f64> {
        Ok(run.cost(window)? * (window.end() - window.start()))
    };
    let times = |window| anyhow::Ok([seconds(reduced, window)?, seconds(resolved, window)?]);
    let (whole, cycle) = (times(&WHOLE_RUN)?, times(&CYCLE)?);
    let mostly_merged = Row::new("share of the carry with over half of the load merged");
    rows.extend([
        Row::speed_up("stepping time of the whole run", whole[0], whole[1], 10.0),
        Row::ratio("stepping time from 1 s on", cycle[0], cycle[1]),
        Row::new("reduction level from 1 s on").granule(reduced.level(&CYCLE)?, "%"),
        Row::new("merged share of the load, mean over the carry").granule(load.mean_merged(), "%"),
        mostly_merged.at_least(load.mostly_merged(), "%", 50.0),
    ]);
    Ok(rows)
}

/// Rows for the motors' work up to `time`: in total, and less the work of the `empty` machine, which is the same for
/// both models.
fn work_rows([reduced, resolved]: &Pair, empty: &Run, stage: &str, time: f64) -> Result<[Row; 2]> {
    let works = [motor_work(reduced, time)?, motor_work(resolved, time)?];
    let own = motor_work(empty, time)?;
    let measure = format!("motor work to the end of {stage}");
    let net = format!("{measure}, net of the empty machine's");
    Ok([
        Row::relative(&measure, works, "J", 10.0),
        Row::relative(&net, works.map(|work| work - own), "J", 10.0),
    ])
}
