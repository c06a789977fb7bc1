//! Discs in the periodic unit square.

use std::path::Path;

use anyhow::Result;
use glam::DVec2;

use crate::results::Results;
use crate::series;
use crate::statistics::mean;

#[derive(Clone, Copy)]
pub struct Disc {
    pub centre: DVec2,
    pub radius: f64,
}

/// Reads a reference file, which gives radii.
pub fn read(path: &Path) -> Result<Vec<Disc>> {
    read_sizes(path, "radius", 1.0)
}

/// The discs at the end of a run.
pub fn last(run: &Results) -> Result<Vec<Disc>> {
    read_sizes(&run.file("final.csv"), "diameter", 0.5)
}

fn read_sizes(path: &Path, column: &str, to_radius: f64) -> Result<Vec<Disc>> {
    let disc = |[x, y, size]: [f64; 3]| Disc {
        centre: DVec2::new(x, y),
        radius: to_radius * size,
    };
    let rows = series::read(path, ["x", "y", column])?;
    Ok(rows.into_iter().map(disc).collect())
}

pub fn write(path: &Path, discs: &[Disc]) -> Result<()> {
    let row = |disc: &Disc| [disc.centre.x, disc.centre.y, disc.radius];
    granule_io::write_table(path, ["x", "y", "radius"], discs.iter().map(row))?;
    Ok(())
}

/// The mean overlap of the discs that touch. At a stiffness of 1 it equals the mean contact force.
pub fn mean_overlap(discs: &[Disc]) -> f64 {
    let overlaps = discs.iter().enumerate().flat_map(|(index, first)| {
        discs[..index].iter().map(move |second| {
            let apart = (first.centre - second.centre).abs();
            first.radius + second.radius - apart.min(1.0 - apart).length()
        })
    });
    mean(overlaps.filter(|&overlap| overlap > 0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn discs_overlap_across_the_faces_of_the_cell() {
        let discs = [0.0625, 0.9375, 0.25, 0.625].map(|x| Disc {
            centre: DVec2::new(x, 0.5),
            radius: 0.125,
        });
        assert_eq!(mean_overlap(&discs), (0.125 + 0.0625) / 2.0);
    }
}
