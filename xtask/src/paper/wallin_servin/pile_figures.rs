//! The reduced pile beside the resolved one: Figures 7 and 8.

use anyhow::Result;
use granule_report::{Mark, Plot};

use crate::paper::Figure;
use crate::snapshot::{self, Snapshot};
use crate::statistics::greatest;
use crate::velocity_field::exits;
use crate::velocity_field::pile::{Cycle, Discharge};

/// The side views, as shares of the run.
const MOMENTS: [f64; 3] = [0.3, 0.5, 0.75];

pub fn exits(discharge: &Discharge) -> Figure {
    let [reduced, resolved] = &discharge.frames;
    let rates = Plot::new("Discharge", "time (s)", "particles a second")
        .series(Mark::Line, "resolved", exits::discharge(resolved))
        .series(Mark::Line, "fully reduced", exits::discharge(reduced));
    let last = greatest(discharge.exits.pairs().flatten());
    let times = Plot::new("Exit times", "resolved (s)", "fully reduced (s)")
        .density(
            discharge
                .exits
                .pairs()
                .map(|[reduced, resolved]| [resolved, reduced]),
            1.0,
        )
        .series(Mark::Line, "equal", [[0.0, 0.0], [last, last]])
        .equal_axes();
    Figure {
        name: "figure-7-pile-exits",
        plots: vec![rates, times],
    }
}

pub fn cycle(cycle: &Cycle) -> Result<Figure> {
    let [adaptive, resolved] = &cycle.frames;
    let end = greatest(resolved.iter().map(|frame| frame.time));
    let mut plots = Vec::new();
    for share in MOMENTS {
        plots.push(side_view(
            "Resolved",
            snapshot::nearest(resolved, share * end)?,
        ));
        plots.push(side_view(
            "Adaptive",
            snapshot::nearest(adaptive, share * end)?,
        ));
    }
    let percent = |[time, share]: [f64; 2]| [time, 100.0 * share];
    let levels = cycle.runs[0].column("reduction_level")?;
    plots.extend([
        Plot::new("Outflow", "time (s)", "kg/s")
            .series(Mark::Line, "resolved", cycle.runs[1].column("flow_belt")?)
            .series(Mark::Line, "adaptive", cycle.runs[0].column("flow_belt")?),
        Plot::new("Error and reduction", "time (s)", "share (%)")
            .series(
                Mark::Line,
                "surface-height error",
                cycle.errors.iter().copied().map(percent),
            )
            .series(
                Mark::Dashes,
                "reduction level",
                levels.into_iter().map(percent),
            ),
    ]);
    Ok(Figure {
        name: "figure-8-pile-adaptive",
        plots,
    })
}

fn side_view(model: &str, frame: &Snapshot) -> Plot {
    let places = |is_carried: bool| {
        (frame.balls.iter().zip(&frame.merged))
            .filter(move |(_, merged)| **merged == is_carried)
            .map(|(ball, _)| [ball.position.x, ball.position.z])
    };
    Plot::new(
        &format!("{model}, at {:.0} s", frame.time),
        "x (m)",
        "z (m)",
    )
    .series(Mark::Dots, "resolved", places(false))
    .series(Mark::Dots, "carried", places(true))
    .including([[-12.0, -1.2], [12.0, 13.8]])
    .equal_axes()
}
