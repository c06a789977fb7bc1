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

/// The roles of particles, indexed by their numbers in `modes.vtp`.
const ROLES: [&str; 4] = ["free", "cluster", "interface", "support"];

pub fn draw(kinetic: &Model, paper: &Model, outcome: &mut Outcome) -> Result<()> {
    let by_energy = roles("By kinetic energy", kinetic)?;
    let kinds = [by_energy, roles("By region", paper)?];
    let caption = "The kinds of particle. The foot is on the left, and the width is stretched.";
    outcome.draw("4", caption, kinds);
    outcome.draw("8", "The first eigenvalues.", [eigenvalues(paper)?]);
    let caption = "The first modes, as displacements from rest.";
    outcome.draw("9 to 20", caption, modes(paper)?);
    Ok(())
}

/// A point's position in a plot. The beam is drawn on its side, so that it fills the plot.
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
    let points = (spectrum.iter().zip(1..)).map(|(&share, mode)| [f64::from(mode), share]);
    let title = "Eigenvalues of the cluster's motion";
    let plot = Plot::new(title, "mode", "share of their sum").logarithmic_y();
    Ok(plot.series(Mark::Dots, "", points.take(SHOWN)))
}

fn modes(model: &Model) -> Result<Vec<Plot>> {
    let file = read_polydata(model.folder.file("modes.vtp"))?;
    let rest = file.points();
    let pieces = file.integers("piece").context("modes.vtp has no pieces")?;
    let mode = |mode: usize| {
        let shape = file.vectors(&format!("mode_{mode:02}"));
        let shape = shape.context("modes.vtp has too few modes")?;
        let cluster = (0..rest.len()).filter(|&index| pieces[index] >= 0);
        let moved = |index: usize| place(rest[index] + SWING * shape[index]);
        let stroke = |index: usize| [place(rest[index]), moved(index), [f64::NAN; 2]];
        Ok(Plot::new(&format!("Mode {mode}"), "z (m)", "x (m)")
            .equal_axes()
            .series(Mark::Line, "", cluster.clone().flat_map(stroke))
            .series(Mark::Dots, "", cluster.map(moved)))
    };
    (1..=SHOWN).map(mode).collect()
}
