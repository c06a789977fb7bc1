//! The kinds of particle, and the spectrum and the mode shapes of the paper's cluster.

use anyhow::{Context, Result};
use glam::DVec3;
use granule_io::read_polydata;
use granule_report::{Mark, Plot};

use crate::elastic::Model;
use crate::paper::Outcome;

const SHOWN: usize = 12;

/// The greatest displacement of a mode as it is drawn, in m.
const SWING: f64 = 8.0;

/// By their numbers in `modes.vtp`.
const ROLES: [&str; 4] = ["free", "cluster", "interface", "support"];

pub fn draw(kinetic: &Model, paper: &Model, outcome: &mut Outcome) -> Result<()> {
    let kinds = [
        roles("By kinetic energy", kinetic)?,
        roles("By region", paper)?,
    ];
    outcome.draw(
        "4",
        "The kinds of particle. The foot is on the left, and the width is stretched.",
        kinds,
    );
    outcome.draw("8", "The first eigenvalues.", [eigenvalues(paper)?]);
    outcome.draw(
        "9 to 20",
        "The first modes, as displacements from rest.",
        modes(paper)?,
    );
    Ok(())
}

/// The beam lies on its side, so that it fills the plot.
fn place(point: DVec3) -> [f64; 2] {
    [point.z, point.x]
}

fn roles(title: &str, model: &Model) -> Result<Plot> {
    let file = read_polydata(model.folder.file("modes.vtp"))?;
    let roles = file.integers("role").context("modes.vtp has no roles")?;
    let rest = file.points();
    let mut plot = Plot::new(title, "z (m)", "x (m)").including([[0.0, -6.0], [0.0, 11.0]]);
    for (role, label) in (0..).zip(ROLES) {
        let members = rest.iter().zip(&roles).filter(|(_, its)| **its == role);
        plot = plot.series(Mark::Dots, label, members.map(|(at, _)| place(*at)));
    }
    Ok(plot)
}

fn eigenvalues(model: &Model) -> Result<Plot> {
    let spectrum: Vec<f64> = model.value("/pieces/0/spectrum")?;
    let points = spectrum
        .iter()
        .zip(1..)
        .take(SHOWN)
        .map(|(&share, mode)| [f64::from(mode), share]);
    Ok(Plot::new(
        "Eigenvalues of the cluster's motion",
        "mode",
        "share of their sum",
    )
    .logarithmic_y()
    .series(Mark::Dots, "", points))
}

fn modes(model: &Model) -> Result<Vec<Plot>> {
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
        let strokes = cluster()
            .flat_map(|(rest, shift)| [place(*rest), place(rest + SWING * shift), [f64::NAN; 2]]);
        let plot = Plot::new(&format!("Mode {mode}"), "z (m)", "x (m)")
            .equal_axes()
            .series(Mark::Line, "", strokes);
        Ok(plot.series(
            Mark::Dots,
            "",
            cluster().map(|(rest, shift)| place(rest + SWING * shift)),
        ))
    };
    (1..=SHOWN).map(mode).collect()
}
