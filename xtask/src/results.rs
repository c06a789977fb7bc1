//! The folder that a run leaves.

use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use glam::DVec3;

use crate::pile::Pile;
use crate::snapshot::{self, Snapshot};
use crate::{json, series, statistics};

/// A range of simulated time, in s. Each end stands for the row of the series that is nearest to it.
pub type Window = RangeInclusive<f64>;

pub struct Results {
    folder: PathBuf,
}

impl Results {
    pub fn at(folder: PathBuf) -> Self {
        Self { folder }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The path of a file in the folder.
    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// The value at a JSON pointer into `summary.json`, such as `/solver/sweep_seconds`.
    pub fn summary<T: serde::de::DeserializeOwned>(&self, pointer: &str) -> Result<T> {
        json::read(&self.file("summary.json"), pointer)
    }

    /// Whether both runs ended in the same `final.csv`, byte for byte.
    pub fn same_bytes(&self, other: &Self) -> Result<bool> {
        Ok(fs::read(self.file("final.csv"))? == fs::read(other.file("final.csv"))?)
    }

    /// The named columns of `series.csv`, a row at a time.
    pub fn series<const N: usize>(&self, names: [&str; N]) -> Result<Vec<[f64; N]>> {
        series::read(&self.file("series.csv"), names)
    }

    /// A column of the series, as `[time, value]`.
    pub fn column(&self, name: &str) -> Result<Vec<[f64; 2]>> {
        self.series(["time", name])
    }

    /// The value of a column in the last row of the series.
    pub fn final_value(&self, name: &str) -> Result<f64> {
        Ok(self.column(name)?.last().context("the series is empty")?[1])
    }

    /// The reduction level in each row of the series, as `[time, percent]`.
    pub fn levels(&self) -> Result<Vec<[f64; 2]>> {
        let rows = self.column("reduction_level")?.into_iter();
        Ok(rows.map(|[time, level]| [time, 100.0 * level]).collect())
    }

    /// The mean of a column. The window's first row is left out, because a row's forces and flows
    /// are those of the interval before it.
    pub fn mean(&self, name: &str, window: &Window) -> Result<f64> {
        let column = self.column(name)?;
        let rows = &within(&column, window)?[1..];
        Ok(statistics::mean(rows.iter().map(|row| row[1])))
    }

    /// The mean reduction level, in percent.
    pub fn level(&self, window: &Window) -> Result<f64> {
        Ok(100.0 * self.mean("reduction_level", window)?)
    }

    /// The wall time of all steps, without set-up and output.
    pub fn stepping_seconds(&self) -> Result<f64> {
        self.final_value("wall_seconds")
    }

    /// The wall time that stepping took for each simulated second.
    pub fn cost(&self, window: &Window) -> Result<f64> {
        let column = self.column("wall_seconds")?;
        let rows = within(&column, window)?;
        let [first, last] = [rows[0], rows[rows.len() - 1]];
        Ok((last[1] - first[1]) / (last[0] - first[0]))
    }

    /// The particles at the end.
    pub fn last(&self) -> Result<Snapshot> {
        Snapshot::read_final(&self.file("final.csv"), self.summary("/simulated_seconds")?)
    }

    /// The bulk measures of the particles at the end.
    pub fn pile(&self) -> Result<Pile> {
        Pile::read(&self.file("final.csv"))
    }

    /// The particles in every frame.
    pub fn frames(&self) -> Result<Vec<Snapshot>> {
        snapshot::read_frames(&self.folder)
    }

    /// The edges of bodies as `[x, z]`, with gaps between triangles. `time` must be a frame's.
    pub fn outline(&self, bodies: &[&str], time: f64) -> Result<Vec<[f64; 2]>> {
        let mut line = Vec::new();
        for body in bodies {
            for [a, b, c] in snapshot::read_triangles(&self.folder, body, time)? {
                line.extend([a, b, c, a, DVec3::NAN].map(|corner| [corner.x, corner.z]));
            }
        }
        Ok(line)
    }
}

/// The stepping times of one scene with and without a reduction, in s.
#[derive(Clone, Copy)]
pub struct Costs {
    pub reduced: f64,
    pub resolved: f64,
}

impl Costs {
    pub fn of([reduced, resolved]: [&Results; 2]) -> Result<Self> {
        Ok(Self {
            reduced: reduced.stepping_seconds()?,
            resolved: resolved.stepping_seconds()?,
        })
    }

    pub fn speed_up(self) -> f64 {
        self.resolved / self.reduced
    }

    /// The number of reduced runs that save as much time as training took, or NaN if a reduced run saves none.
    pub fn runs_to_repay(self, training_seconds: f64) -> f64 {
        if self.reduced < self.resolved {
            (training_seconds / (self.resolved - self.reduced)).ceil()
        } else {
            f64::NAN
        }
    }
}

/// The rows of `[time, value]` from one end of the window to the other. It is an error if there are fewer than two.
pub fn within<'a>(rows: &'a [[f64; 2]], window: &Window) -> Result<&'a [[f64; 2]]> {
    let index_at = |time: &f64| statistics::nearest(0..rows.len(), *time, |&row| rows[row][0]);
    let (first, last) = (index_at(window.start()).zip(index_at(window.end()))).unwrap_or_default();
    ensure!(first < last, "the series has no rows for {window:?} s");
    Ok(&rows[first..=last])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_leaves_out_what_came_before_it() {
        let scratch = tempfile::tempdir().unwrap();
        let results = Results::at(scratch.path().to_owned());
        let rows = "time,flow,wall_seconds\n0,0,0\n1.01,100,50\n1.99,2,51\n3.01,4,56\n4,100,99\n";
        fs::write(results.file("series.csv"), rows).unwrap();
        assert_eq!(results.mean("flow", &(1.0..=3.0)).unwrap(), 3.0);
        assert!((results.cost(&(1.0..=3.0)).unwrap() - 3.0).abs() < 1e-12);
        assert!(results.cost(&(5.0..=6.0)).is_err());
    }

    #[test]
    fn only_a_faster_run_repays_training() {
        let costs = |reduced, resolved| Costs { reduced, resolved };
        assert_eq!(costs(2.0, 10.0).runs_to_repay(100.0), 13.0);
        assert!(costs(11.0, 10.0).runs_to_repay(100.0).is_nan());
    }
}
