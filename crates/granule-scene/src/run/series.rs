//! `series.csv`: a row for each output time.

use std::mem;
use std::path::Path;

use glam::DVec3;
use granule_io::{TableWriter, WriteError};

use super::totals::Totals;
use crate::build::Simulation;
use crate::format::Description;

const COLUMNS: [&str; 13] = [
    "time",
    "particles",
    "com_x",
    "com_y",
    "com_z",
    "kinetic_energy",
    "reduction_level",
    "mean_overlap",
    "max_overlap",
    "contacts",
    "iterations",
    "residual",
    "wall_seconds",
];

pub(crate) fn force_columns(body: &str) -> [String; 3] {
    ["x", "y", "z"].map(|axis| format!("force_{body}_{axis}"))
}

pub(crate) fn flow_column(sink: &str) -> String {
    format!("flow_{sink}")
}

pub(super) struct Series {
    table: TableWriter,
    /// The steps taken by the last row.
    steps: u64,
    /// The mass in each sink by the last row, in kg.
    drained: Vec<f64>,
}

impl Series {
    pub fn create(path: &Path, scene: &Description) -> Result<Self, WriteError> {
        let forces = scene.bodies.keys().flat_map(|name| force_columns(name));
        let flows = scene.sinks.keys().map(|name| flow_column(name));
        let columns: Vec<_> = COLUMNS
            .map(String::from)
            .into_iter()
            .chain(forces)
            .chain(flows)
            .collect();
        Ok(Self {
            table: TableWriter::create(path, &columns)?,
            steps: 0,
            drained: vec![0.0; scene.sinks.len()],
        })
    }

    /// Forces and flows are means since the last row, since those of a single step are mostly noise.
    pub fn write(
        &mut self,
        simulation: &Simulation,
        totals: &mut Totals,
    ) -> Result<(), WriteError> {
        let (world, now, last) = (&simulation.world, simulation.progress(), totals.last);
        let (moment, mass) =
            world
                .particles()
                .fold((DVec3::ZERO, 0.0), |(moment, mass), particle| {
                    (
                        moment + particle.position * particle.mass(),
                        mass + particle.mass(),
                    )
                });
        let centre = moment / mass;
        let fixed: [f64; COLUMNS.len()] = [
            now.time,
            now.particles as f64,
            centre.x,
            centre.y,
            centre.z,
            world.kinetic_energy(),
            now.reduction_level.unwrap_or(0.0),
            last.mean_overlap,
            last.max_overlap,
            last.contacts as f64,
            last.sweeps.into(),
            last.residual,
            totals.step_seconds,
        ];
        let steps = (now.steps - mem::replace(&mut self.steps, now.steps)).max(1) as f64;
        let forces = totals
            .force_sums
            .iter_mut()
            .flat_map(|sum| (mem::take(sum) / steps).to_array());
        let flows = self.drained.iter_mut().enumerate().map(|(sink, before)| {
            let mass = world.drained(sink).mass;
            (mass - mem::replace(before, mass)) / (steps * simulation.timing.step)
        });
        self.table.write_row(
            &fixed
                .into_iter()
                .chain(forces)
                .chain(flows)
                .collect::<Vec<_>>(),
        )
    }
}
