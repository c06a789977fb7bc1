//! The spectrum and the mode shapes of the paper's cluster.

use anyhow::{Context, Result};
use glam::DVec3;
use granule_io::read_polydata;
use granule_report::{Mark, Plot};

use crate::elastic::Model;
use crate::paper::Figure;

const SHOWN: usize = 12;

/// The greatest displacement of a mode as it is drawn, in m.
const SWING: f64 = 8.0;

pub(super) fn of(model: &Model) -> Result<Vec<Figure>> {
    let spectrum: Vec<f64> = model.value("/pieces/0/spectrum")?;
    let points = spectrum
        .iter()
        .zip(1..)
        .take(SHOWN)
        .map(|(&share, mode)| [f64::from(mode), share]);
    let eigenvalues = Plot::new(
        "Eigenvalues of the cluster's motion",
        "mode",
        "share of their sum",
    )
    .logarithmic_y()
    .series(Mark::Dots, "", points);

    let file = read_polydata(model.folder.file("modes.vtp"))?;
    let (rest, pieces) = (
        file.points(),
        file.integers("piece").context("modes.vtp has no pieces")?,
    );
    let mode = |mode: usize| {
        let shape = file
            .vectors(&format!("mode_{mode:02}"))
            .context("modes.vtp has too few modes")?;
        let cluster = || {
            (rest.iter().zip(&shape).zip(&pieces))
                .filter(|(_, piece)| **piece >= 0)
                .map(|(particle, _)| particle)
        };
        // The beam lies on its side, so that it fills the plot.
        let place = |point: DVec3| [point.z, point.x];
        let strokes = cluster()
            .flat_map(|(rest, shift)| [place(*rest), place(rest + SWING * shift), [f64::NAN; 2]]);
        let plot = Plot::new(&format!("Mode {mode}"), "z, m", "x, m")
            .equal_axes()
            .series(Mark::Line, "", strokes);
        Ok(plot.series(
            Mark::Dots,
            "",
            cluster().map(|(rest, shift)| place(rest + SWING * shift)),
        ))
    };
    Ok(vec![
        Figure {
            name: "figure-08-cantilever-eigenvalues",
            plots: vec![eigenvalues],
        },
        Figure {
            name: "figure-09-20-cantilever-modes",
            plots: (1..=SHOWN).map(mode).collect::<Result<_>>()?,
        },
    ])
}
