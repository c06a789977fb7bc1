//! The bulk measures of a collapsed column, taken by the same code from either simulator.

use std::path::Path;

use anyhow::{Context, Result};
use glam::DVec3;
use granule_io::{ParticleRow, read_particles};

/// The share of the mass that lies within the run-out.
const RUN_OUT_SHARE: f64 = 0.99;

/// A pile of spheres of one density.
pub struct Pile {
    /// Centre of mass, in m.
    pub centre: DVec3,
    /// The x of the particle at which the mass, summed in order of x, reaches 99% of the total, in m.
    pub run_out: f64,
    /// Root mean square of the particles' speeds, in m/s.
    pub rms_speed: f64,
}

impl Pile {
    /// Measures the particles of a `final.csv` or a dump.
    pub fn read(path: &Path) -> Result<Self> {
        Self::measure(read_particles(path)?.rows)
            .with_context(|| format!("{} has no particles", path.display()))
    }

    fn measure(mut rows: Vec<ParticleRow>) -> Option<Self> {
        let weight = |row: &ParticleRow| row.diameter * row.diameter * row.diameter;
        rows.sort_by(|a, b| a.position.x.total_cmp(&b.position.x));
        let total: f64 = rows.iter().map(weight).sum();
        let mut behind = 0.0;
        let front = rows.iter().find(|row| {
            behind += weight(row);
            behind >= RUN_OUT_SHARE * total
        })?;
        let moment: DVec3 = rows.iter().map(|row| row.position * weight(row)).sum();
        let squares: f64 = rows.iter().map(|row| row.velocity.length_squared()).sum();
        Some(Self {
            centre: moment / total,
            run_out: front.position.x,
            rms_speed: (squares / rows.len() as f64).sqrt(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_light_straggler_does_not_set_the_run_out() {
        let row = |x: f64, diameter: f64, speed: f64| {
            let mut row = ParticleRow::default();
            (row.position.x, row.diameter, row.velocity.z) = (x, diameter, speed);
            row
        };
        // The masses are as 1, 125 and 64.
        let rows = vec![
            row(190.0, 1.0, 3.0),
            row(0.0, 5.0, 0.0),
            row(95.0, 4.0, 0.0),
        ];
        let pile = Pile::measure(rows).unwrap();
        assert_eq!((pile.centre.x, pile.run_out), (33.0, 95.0));
        assert_eq!(pile.rms_speed, 3_f64.sqrt());
    }
}
