//! The reduced pile beside the resolved one: Figures 4, 6a and 7 to 9.

use anyhow::Result;
use glam::DVec3;
use granule_report::{Mark, Plot};

use crate::paper::side_view::{self, Bounds, Slice};
use crate::results::Results;
use crate::snapshot::{self, Snapshot};
use crate::statistics::greatest;
use crate::velocity_field::exits;
use crate::velocity_field::pile::{Cycle, Discharge, SLICE};
use crate::velocity_field::training::Training;

const EXTENT: [[f64; 2]; 2] = [[-12.0, -1.2], [12.0, 13.8]];
/// The side of a voxel, in m.
const VOXEL: f64 = 0.6;
const SPEEDS: Bounds = [0.02, 0.1, 0.3];

/// The frame at a share of the run, and a title for it.
fn moment<'a>(model: &str, frames: &'a [Snapshot], share: f64) -> Result<(String, &'a Snapshot)> {
    let end = greatest(frames.iter().map(|frame| frame.time));
    let frame = snapshot::nearest(frames, share * end)?;
    Ok((format!("{model}, at {:.0} s", frame.time), frame))
}

pub fn profiles(training: &Training) -> Result<Vec<Plot>> {
    let mut plot = Plot::new("The campaign's states", "x (m)", "z (m)");
    for state in &training.states {
        let surface = Results::at(state.clone()).last()?.surface()?;
        let map = surface.height_map(SLICE)?;
        let height = |x| map.height_at(DVec3::new(x, 0.5 * SLICE, 0.0));
        let stops = (-15..15).map(|cell| (f64::from(cell) + 0.5) * SLICE);
        let line = stops.map(|x| [x, height(x).unwrap_or(f64::NAN)]);
        plot = plot.series(Mark::Line, "", line);
    }
    Ok(vec![plot.including(EXTENT).equal_axes()])
}

pub fn speeds(discharge: &Discharge) -> Result<Vec<Plot>> {
    let [reduced, resolved] = &discharge.frames;
    let mut plots = Vec::new();
    for share in [1.0, 2.0, 3.0, 4.0].map(|tens| tens / 7.0) {
        for (model, frames) in [("Resolved", resolved), ("Fully reduced", reduced)] {
            let (title, frame) = moment(model, frames, share)?;
            let plot = Slice::of(frame, |_| true).by_speed(&title, SPEEDS);
            plots.push(plot.including(EXTENT));
        }
    }
    Ok(plots)
}

/// The velocity fluctuations at two times: while the pile is fed, and while it is drawn down.
pub fn agitation(cycle: &Cycle) -> Result<Vec<Plot>> {
    let plot = |share| {
        let (title, frame) = moment("Resolved", &cycle.frames[1], share)?;
        let fluctuations = Slice::of(frame, |_| true).fluctuations(VOXEL);
        Ok(fluctuations.by_speed(&title, SPEEDS).including(EXTENT))
    };
    [0.25, 0.8].into_iter().map(plot).collect()
}

pub fn exits(discharge: &Discharge) -> [Plot; 2] {
    let [reduced, resolved] = &discharge.frames;
    let rates = Plot::new("Discharge", "time (s)", "particles a second")
        .series(Mark::Line, "resolved", exits::discharge(resolved))
        .series(Mark::Line, "fully reduced", exits::discharge(reduced));
    let last = greatest(discharge.exits.pairs().flatten());
    let pairs = (discharge.exits.pairs()).map(|[reduced, resolved]| [resolved, reduced]);
    let times = Plot::new("Exit times", "resolved (s)", "fully reduced (s)")
        .density(pairs, 1.0)
        .series(Mark::Line, "equal", [[0.0, 0.0], [last, last]])
        .equal_axes();
    [rates, times]
}

pub fn cycle(cycle: &Cycle) -> Result<Vec<Plot>> {
    let [adaptive, resolved] = &cycle.frames;
    let mut plots = Vec::new();
    for share in [0.3, 0.5, 0.75] {
        for (model, frames) in [("Resolved", resolved), ("Adaptive", adaptive)] {
            let (title, frame) = moment(model, frames, share)?;
            let plot = side_view::by_state(&title, frame, ["carried", "resolved"], |_| true);
            plots.push(plot.including(EXTENT));
        }
    }
    let errors = (cycle.errors.iter()).map(|&[time, share]| [time, 100.0 * share]);
    plots.extend([
        Plot::new("Outflow", "time (s)", "kg/s")
            .series(Mark::Line, "resolved", cycle.runs[1].column("flow_belt")?)
            .series(Mark::Line, "adaptive", cycle.runs[0].column("flow_belt")?),
        Plot::new("Error and reduction", "time (s)", "share (%)")
            .series(Mark::Line, "surface-height error", errors)
            .series(Mark::Dashes, "reduction level", cycle.runs[0].levels()?),
    ]);
    Ok(plots)
}
