//! The reduced cut beside the resolved one: Figures 13 and 14.

use anyhow::Result;
use glam::DVec3;
use granule_report::{Mark, Plot};

use crate::paper::Figure;
use crate::series;
use crate::velocity_field::blade::Cut;
use crate::velocity_field::surfaces::Surfaces;

/// The bed's least and greatest x and y, m.
const BED: [[f64; 2]; 2] = [[0.0, 10.0], [-1.75, 1.75]];
/// Where the section across the slot is, as x in m.
const ACROSS: f64 = 5.0;
/// The plan of the difference marks the cells that differ by more than this, m.
const MARKED: f64 = 0.1;

pub fn forces(cut: &Cut) -> Result<Figure> {
    let path = |side: usize| {
        series::read(
            &cut.runs[side].file("series.csv"),
            ["position_blade_x", "position_blade_z"],
        )
    };
    let mut plots = vec![
        Plot::new("The blade's centre", "x (m)", "z (m)")
            .series(Mark::Dashes, "resolved", path(1)?)
            .series(Mark::Line, "reduced run", path(0)?)
            .including([[0.0, 0.0], [0.0, 1.2]]),
    ];
    for (title, axis, column) in [
        ("Horizontal force", 0, "force_blade_x"),
        ("Vertical force", 2, "force_blade_z"),
    ] {
        let tested = |history| {
            cut.prediction
                .curve(history, |load: &[f64; 6]| load[axis] / 1e3)
        };
        let own = cut.runs[0].column(column)?.into_iter().skip(1);
        plots.push(
            Plot::new(title, "time (s)", "force on the blade (kN)")
                .series(Mark::Dashes, "resolved", tested(&cut.loads.measured))
                .series(
                    Mark::Line,
                    "reduced run",
                    own.map(|[time, force]| [time, force / 1e3]),
                )
                .series(Mark::Line, "predicted", tested(&cut.loads.predicted)),
        );
    }
    Ok(Figure {
        name: "figure-13-blade-forces",
        plots,
    })
}

pub fn surfaces(surfaces: &Surfaces) -> Figure {
    let spacing = surfaces.spacing;
    let [along, across] = BED.map(|[least, most]| {
        let cells = (least / spacing).floor() as i32..(most / spacing).ceil() as i32;
        cells
            .map(|cell| (f64::from(cell) + 0.5) * spacing)
            .collect::<Vec<_>>()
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
        let line = |side: usize| {
            stops
                .iter()
                .map(move |&stop| [stop, heights(place(stop))[side]])
        };
        Plot::new(title, label, "height (m)")
            .series(Mark::Dashes, "resolved", line(1))
            .series(Mark::Line, "reduced", line(0))
            .series(
                Mark::Line,
                "difference",
                stops.iter().map(|&stop| [stop, difference(place(stop))]),
            )
    };
    let cells = || (along.iter()).flat_map(|&x| across.iter().map(move |&y| [x, y]));
    let marked = |sign: f64| cells().filter(move |&place| sign * difference(place) > MARKED);
    let plan = Plot::new("Reduced less resolved, from above", "x (m)", "y (m)")
        .series(Mark::Dots, &format!("over {MARKED} m lower"), marked(-1.0))
        .series(
            Mark::Crosses,
            &format!("over {MARKED} m higher"),
            marked(1.0),
        )
        .including(cells())
        .equal_axes();
    Figure {
        name: "figure-14-blade-surfaces",
        plots: vec![
            section("Along the slot", "x (m)", &along, |x| [x, 0.0]),
            section("Across the slot", "y (m)", &across, |y| [ACROSS, y]),
            plan,
        ],
    }
}
