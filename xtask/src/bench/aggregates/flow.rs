//! Beds on carriers that turn, where merged material must give way although nothing strikes it.

use anyhow::{Context, Result};

use super::{cost_row, level_row, means, run_seeds};
use crate::bench::Bench;
use crate::bench::report::Row;
use crate::results::Window;
use crate::series;
use crate::snapshot::{PELLET, Snapshot};
use crate::statistics::mean;

/// As in `tilt.ron`, rad/s.
const TILT_RATE: f64 = 0.07;
/// By this time the bed has settled, s.
const SETTLED: f64 = 1.5;

pub fn tilt(bench: &Bench) -> Result<Vec<Row>> {
    let pairs = run_seeds(&bench.own_job("tilt.ron"), 3)?;
    let angle = means(&pairs, |run| {
        let track = series::read(&run.file("series.csv"), ["time", "com_x", "com_z"])?;
        // A bed that never gives way misses the target; it is not a failure to measure.
        Ok(avalanche_angle(&track).unwrap_or(f64::NAN))
    })?;
    let standing = SETTLED..=5.0;
    Ok(vec![
        level_row("reduction level from 6° to 20°", &pairs, &standing)?,
        Row::angle("avalanche angle, mean of 3 seeds", angle, 2.0),
        cost_row(&pairs, &(SETTLED..=12.0))?,
    ])
}

/// The tilt, in degrees, at which the centre of mass has slid half a pellet along the floor. That
/// is about what the top layer gives by moving four diameters.
fn avalanche_angle(track: &[[f64; 3]]) -> Option<f64> {
    let mut slide = (track.iter().filter(|row| row[0] >= SETTLED)).map(|&[time, x, z]| {
        let tilt = TILT_RATE * time;
        (tilt, x * tilt.cos() - z * tilt.sin())
    });
    let (_, start) = slide.next()?;
    let (tilt, _) = slide.find(|(_, along)| along - start > 0.5 * PELLET)?;
    Some(tilt.to_degrees())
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

#[cfg(test)]
mod tests {
    use glam::{DQuat, DVec3};

    use super::*;

    #[test]
    fn turning_with_the_box_is_not_an_avalanche() {
        let track = |slip_time: f64| -> Vec<_> {
            let row = |time: f64| {
                let slid = if time >= slip_time { PELLET } else { 0.0 };
                let centre = DQuat::from_rotation_y(TILT_RATE * time) * DVec3::new(slid, 0.0, 0.05);
                [time, centre.x, centre.z]
            };
            (0..=12).map(f64::from).map(row).collect()
        };
        assert_eq!(avalanche_angle(&track(f64::INFINITY)), None);
        assert_eq!(
            avalanche_angle(&track(9.0)),
            Some((9.0 * TILT_RATE).to_degrees())
        );
    }
}
