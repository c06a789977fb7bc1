//! The reduced cut beside the resolved one: Figures 10, 12a, 13 and 14.

use anyhow::Result;
use glam::DVec3;
use granule_report::{Mark, Plot};

use crate::paper::side_view::{Bounds, Slice};
use crate::results::Results;
use crate::velocity_field::blade::Cut;
use crate::velocity_field::surfaces::Surfaces;

/// The bed's least and greatest x and y, in m.
const BED: [[f64; 2]; 2] = [[0.0, 10.0], [-1.75, 1.75]];
/// The x of the cross-section through the slot, in m.
const ACROSS: f64 = 5.0;
/// The top view marks the cells whose heights differ by more than this, in m.
const MARKED: f64 = 0.1;

const SPEEDS: Bounds = [0.03, 0.3, 0.9];
/// The side of the squares in which the granular temperature is taken, in m.
const SQUARE: f64 = 0.2;

/// The middle of the heap at the end of a run.
fn heap(run: &Results) -> Result<Slice> {
    let blade = run.final_value("position_blade_x")?;
    let near = blade - 1.0..blade + 2.0;
    let is_inside = |at: DVec3| at.y.abs() < 0.4 && near.contains(&at.x);
    Ok(Slice::of(&run.last()?, is_inside))
}

pub fn agitation(cut: &Cut) -> Result<Vec<Plot>> {
    let fluctuations = heap(&cut.runs[1])?.fluctuations(SQUARE);
    Ok(vec![fluctuations.by_speed("Resolved", [0.03, 0.1, 0.3])])
}

pub fn speeds(cut: &Cut) -> Result<Vec<Plot>> {
    let [reduced, resolved] = &cut.runs;
    Ok(vec![
        heap(resolved)?.by_speed("Resolved", SPEEDS),
        heap(reduced)?.by_speed("Reduced", SPEEDS),
    ])
}

pub fn forces(cut: &Cut) -> Result<Vec<Plot>> {
    let path = |side: usize| cut.runs[side].series(["position_blade_x", "position_blade_z"]);
    let centre = Plot::new("The blade's centre", "x (m)", "z (m)")
        .series(Mark::Dashes, "resolved", path(1)?)
        .series(Mark::Line, "reduced run", path(0)?);
    let mut plots = vec![centre.including([[0.0, 0.0], [0.0, 1.2]])];
    for (title, axis, column) in [
        ("Horizontal force", 0, "force_blade_x"),
        ("Vertical force", 2, "force_blade_z"),
    ] {
        let tested = |history| (cut.prediction).curve(history, |load: &[f64; 6]| load[axis] / 1e3);
        let own = cut.runs[0].column(column)?.into_iter().skip(1);
        let own = own.map(|[time, force]| [time, force / 1e3]);
        let plot = Plot::new(title, "time (s)", "force on the blade (kN)")
            .series(Mark::Dashes, "resolved", tested(&cut.loads.measured))
            .series(Mark::Line, "reduced run", own);
        plots.push(plot.series(Mark::Line, "predicted", tested(&cut.loads.predicted)));
    }
    Ok(plots)
}

pub fn surfaces(surfaces: &Surfaces) -> [Plot; 3] {
    let spacing = surfaces.spacing;
    let [along, across] = BED.map(|[least, most]| {
        let cells = (least / spacing).floor() as i32..(most / spacing).ceil() as i32;
        Vec::from_iter(cells.map(|cell| (f64::from(cell) + 0.5) * spacing))
    });
    let heights = |[x, y]: [f64; 2]| {
        (surfaces.maps.each_ref())
            .map(|map| map.height_at(DVec3::new(x, y, 0.0)).unwrap_or(f64::NAN))
    };
    let difference = |place| {
        let [reduced, resolved] = heights(place);
        reduced - resolved
    };
    let section = |title, label, stops: &[f64], place: fn(f64) -> [f64; 2]| {
        let line =
            |side: usize| (stops.iter()).map(move |&stop| [stop, heights(place(stop))[side]]);
        let differences = stops.iter().map(|&stop| [stop, difference(place(stop))]);
        Plot::new(title, label, "height (m)")
            .series(Mark::Dashes, "resolved", line(1))
            .series(Mark::Line, "reduced", line(0))
            .series(Mark::Line, "difference", differences)
    };
    let cells = || (along.iter()).flat_map(|&x| across.iter().map(move |&y| [x, y]));
    let marked = |sign: f64| cells().filter(move |&place| sign * difference(place) > MARKED);
    let [lower, higher] = ["lower", "higher"].map(|way| format!("over {MARKED} m {way}"));
    let plan = Plot::new("Reduced less resolved, from above", "x (m)", "y (m)")
        .series(Mark::Dots, &lower, marked(-1.0))
        .series(Mark::Crosses, &higher, marked(1.0))
        .including(cells())
        .equal_axes();
    [
        section("Along the slot", "x (m)", &along, |x| [x, 0.0]),
        section("Across the slot", "y (m)", &across, |y| [ACROSS, y]),
        plan,
    ]
}
