//! Beds on carriers that turn, and a silo that drains, where merged material must give way although nothing strikes it.

use anyhow::{Context, Result};

use super::{cost_row, level_row, means, run_seeds};
use crate::bench::{Bench, Row};
use crate::granule::Run;
use crate::results::{Window, within};
use crate::snapshot::{PELLET, Snapshot};
use crate::statistics::mean;

/// The rate at which the floor of `tilt.ron` turns, in rad/s.
const TILT_RATE: f64 = 0.07;
/// The time by which the bed has settled, in s.
const SETTLED: f64 = 1.5;

pub fn tilt(bench: &Bench) -> Result<Vec<Row>> {
    // The angle scatters by 4° between seeds in either model, so a mean of three cannot resolve 2°.
    let pairs = run_seeds(&bench.own_job("tilt.ron"), 8)?;
    let slide = |run: &Run| anyhow::Ok(slide_along_floor(&run.series(["time", "com_x", "com_z"])?));
    // A bed that never gives way misses the target; it is not a failure to measure.
    let avalanche = |run: &Run| Ok(avalanche_angle(&slide(run)?).unwrap_or(f64::NAN));
    let angle = means(&pairs, avalanche)?;
    let creep = means(&pairs, |run| {
        let slide = slide(run)?;
        let early = within(&slide, &(0.0..=40.0))?;
        Ok(1e3 * (early[early.len() - 1][1] - early[0][1]))
    })?;
    Ok(vec![
        level_row("reduction level from 6° to 20°", &pairs, &(SETTLED..=5.0))?,
        Row::pair("creep of the centre of mass from 6° to 40°", creep, "mm"),
        Row::angle("avalanche angle, mean of 8 seeds", angle, 2.0),
        cost_row(&pairs, &(SETTLED..=15.0))?,
    ])
}

/// Converts `[time, x, z]` of the centre of mass to `[tilt in degrees, position along the floor in m]`.
fn slide_along_floor(track: &[[f64; 3]]) -> Vec<[f64; 2]> {
    let turn = |&[time, x, z]: &[f64; 3]| {
        let tilt = TILT_RATE * time;
        [tilt.to_degrees(), x * tilt.cos() - z * tilt.sin()]
    };
    let settled = track.iter().filter(|row| row[0] >= SETTLED);
    settled.map(turn).collect()
}

/// The first tilt at which the bed has slid half a pellet within 2 degrees. A surface that keeps a steady slope moves
/// more slowly than that, so the creep before the avalanche does not count.
fn avalanche_angle(slide: &[[f64; 2]]) -> Option<f64> {
    let is_avalanche = |&&[tilt, place]: &&[f64; 2]| {
        let earlier = slide.partition_point(|row| row[0] < tilt - 2.0);
        place - slide[earlier][1] > 0.5 * PELLET
    };
    slide.iter().find(is_avalanche).map(|row| row[0])
}

pub fn paper_drum(bench: &Bench) -> Result<Vec<Row>> {
    const STEADY: Window = 4.0..=12.0;
    let pairs = run_seeds(&bench.own_job("paper-drum.ron").frames(0.2), 2)?;
    let angle = means(&pairs, |run| {
        let frames = run.frames()?;
        let steady = frames.iter().filter(|frame| frame.time >= *STEADY.start());
        let angles: Result<Vec<_>> = steady.map(Snapshot::drum_angle).collect();
        angles.map(mean).context("measuring the dynamic angle")
    })?;
    Ok(vec![
        level_row("reduction level", &pairs, &STEADY)?,
        Row::angle("dynamic angle, mean of 2 seeds", angle, 2.0),
        cost_row(&pairs, &STEADY)?,
    ])
}

/// A silo that drains while most of its fill sinks as a plug.
pub fn tall_silo(bench: &Bench) -> Result<Vec<Row>> {
    const DRAINING: Window = 1.0..=4.0;
    let pairs = run_seeds(&bench.own_job("tall-silo.ron"), 3)?;
    let rate = means(&pairs, |run| run.mean("flow_outlet", &DRAINING))?;
    let load = |bodies: &[&str]| {
        means(&pairs, |run| {
            let on_body = |body: &&str| Ok(-run.mean(&format!("force_{body}_z"), &DRAINING)?);
            bodies.iter().map(on_body).sum()
        })
    };
    let [reduced, resolved] = means(&pairs, |run| run.cost(&DRAINING))?;
    Ok(vec![
        level_row("reduction level while it drains", &pairs, &DRAINING)?,
        Row::relative("discharge rate, mean of 3 seeds", rate, "kg/s", 5.0),
        Row::relative("weight on the shell", load(&["shell"])?, "N", 5.0),
        Row::relative(
            "weight on the floor",
            load(&["west", "east", "south", "north"])?,
            "N",
            5.0,
        ),
        Row::speed_up(
            "stepping time of a second of draining",
            reduced,
            resolved,
            2.0,
        ),
    ])
}

#[cfg(test)]
mod tests {
    use glam::{DQuat, DVec3};

    use super::*;

    #[test]
    fn neither_turning_nor_creeping_is_an_avalanche() {
        let angle = |slip_time: f64| {
            let row = |time: f64| {
                let slid = PELLET * (0.3 * time + f64::from(time >= slip_time));
                let centre = DQuat::from_rotation_y(TILT_RATE * time) * DVec3::new(slid, 0.0, 0.5);
                [time, centre.x, centre.z]
            };
            let track: Vec<_> = (0..=60).map(|index| row(0.25 * f64::from(index))).collect();
            avalanche_angle(&slide_along_floor(&track))
        };
        assert_eq!(angle(f64::INFINITY), None);
        assert_eq!(angle(9.0), Some((9.0 * TILT_RATE).to_degrees()));
    }
}
