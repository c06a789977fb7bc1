//! The particles at one time, from a frame or from `final.csv`.

use std::collections::HashMap;
use std::path::Path;

use glam::DVec3;
use granule_io::{
    ParticleFormat, ParticleRow, read_columns, read_particles_or_discs, read_polydata,
};

/// Aggregates share a colour if their numbers differ by a multiple of this, so that a label takes one byte.
const AGGREGATE_COLOURS: i64 = 127;

/// The particles at one time. Every array has a value for each position.
#[derive(Default)]
pub(super) struct Snapshot {
    pub positions: Vec<DVec3>,
    pub diameters: Vec<f64>,
    pub velocities: Option<Vec<DVec3>>,
    /// Small whole numbers to colour by, under the names that the viewer knows.
    pub labels: Vec<(&'static str, Vec<i64>)>,
    ids: Option<Vec<i64>>,
}

impl Snapshot {
    pub fn read_frame(path: &Path) -> Result<Self, String> {
        let data = read_polydata(path).map_err(|error| error.to_string())?;
        let positions = data.points();
        let diameters = (data.scalars("diameter"))
            .filter(|diameters| diameters.len() == positions.len())
            .ok_or_else(|| format!("{}: its points have no `diameter`", path.display()))?;
        let labels = [
            ("material", data.integers("material").map(bounded)),
            ("reduced", data.integers("aggregate").map(reduced)),
            ("contacts", data.integers("contacts").map(bounded)),
        ];
        Ok(Self {
            positions,
            diameters,
            velocities: data.vectors("velocity"),
            labels: present(labels),
            ids: data.integers("id"),
        })
    }

    /// The particles, and the names of their materials.
    pub fn read_final(path: &Path) -> Result<(Self, Vec<String>), String> {
        let file = read_particles_or_discs(path).map_err(|error| error.to_string())?;
        let rows = || file.rows.iter();
        let (mut names, mut numbers) = (Vec::new(), HashMap::new());
        let material = |row: &ParticleRow| {
            let name = row.material.clone()?;
            Some(*numbers.entry(name).or_insert_with_key(|name| {
                names.push(name.to_string());
                names.len() as i64 - 1
            }))
        };
        let materials: Option<Vec<i64>> = rows().map(material).collect();
        // Only a run with a reduction has this file.
        let aggregates = read_columns(path.with_file_name("aggregates.csv"), &["aggregate"], &[]);
        let aggregates = (aggregates.as_ref().ok())
            .and_then(|columns| columns.get("aggregate"))
            .filter(|column| column.len() == file.rows.len())
            .map(|column| reduced(column.iter().map(|&label| label as i64).collect()));
        // A packing has neither materials nor velocities.
        let moves = file.format != ParticleFormat::Discs && materials.is_some();
        let snapshot = Self {
            positions: rows().map(|row| row.position).collect(),
            diameters: rows().map(|row| row.diameter).collect(),
            velocities: moves.then(|| rows().map(|row| row.velocity).collect()),
            labels: present([("material", materials), ("reduced", aggregates)]),
            ids: None,
        };
        Ok((snapshot, names))
    }

    /// The indices of about one in `stride` of the particles that can be drawn. The choice goes by
    /// a hash of the id, so it is the same in every frame and makes no pattern in a lattice.
    pub fn sample(&self, stride: usize) -> Vec<usize> {
        let is_chosen = |index: usize| {
            let id = (self.ids.as_ref()).map_or(index as u64, |ids| ids[index].cast_unsigned());
            let mixed = id.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let mixed = (mixed ^ (mixed >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (mixed >> 32).is_multiple_of(stride as u64)
        };
        let is_sound = |index: usize| {
            let diameter = self.diameters[index];
            self.positions[index].is_finite() && diameter.is_normal() && diameter > 0.0
        };
        (0..self.positions.len())
            .filter(|&index| (stride == 1 || is_chosen(index)) && is_sound(index))
            .collect()
    }
}

/// The labels for which a file has values.
fn present<T, const N: usize>(labels: [(&str, Option<T>); N]) -> Vec<(&str, T)> {
    Vec::from_iter((labels.into_iter()).filter_map(|(name, values)| Some((name, values?))))
}

/// Clamps labels to 16 bits, because the viewer makes a table as long as the greatest label.
fn bounded(labels: Vec<i64>) -> Vec<i64> {
    let clamped = |label: i64| label.clamp(0, u16::MAX.into());
    labels.into_iter().map(clamped).collect()
}

/// Turns aggregate numbers into labels: 0 for a resolved particle (-1), and from 1 on for those that a reduction moves.
fn reduced(aggregates: Vec<i64>) -> Vec<i64> {
    let label = |number: i64| match number {
        -1 => 0,
        _ => 1 + number.rem_euclid(AGGREGATE_COLOURS),
    };
    aggregates.into_iter().map(label).collect()
}
