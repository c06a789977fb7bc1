//! Relaxing a packing and taking it along a path of strains.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use granule_io::{WriteError, write_table};
use granule_quasistatic::{Minimiser, Outcome, Packing, PackingError, Progress, SoftParticles};
use granule_results::names::SERIES;

use crate::files::{Frames, Sample, StrainSeries};
use crate::path::{Deformation, LegPart, StrainMode, leg_parts};

/// How far the work on a packing has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PackingProgress {
    /// The iterations and time steps so far.
    pub iterations: u64,
    /// The rms net force over the mean contact force, at the minimiser's last iteration.
    pub residual: f64,
    /// The strain, once the first relaxation is over.
    pub strain: Option<f64>,
    /// The share of the work that is done, from 0 to 1. During the first relaxation it is ln(residual)/ln(tolerance),
    /// and afterwards the share of the strain path.
    pub share: f64,
}

pub(crate) type Watcher<'a> = &'a mut (dyn FnMut(PackingProgress) -> ControlFlow<()> + Send);

/// Why the work ended early.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Halt {
    #[error("it was interrupted")]
    Interrupted,
    #[error(
        "the minimiser stopped after {iterations} iterations with a residual of {residual:.1e}; raise `--max-iterations` \
         or `--tolerance`, or go on from these results with `granule pack --from`"
    )]
    Unfinished { iterations: u64, residual: f64 },
    #[error(
        "{0}; check `--pressure` against `--stiffness`, and the strain against the size of the cell"
    )]
    Packing(#[from] PackingError),
    #[error(transparent)]
    Write(#[from] WriteError),
}

pub(crate) struct Work<'a, const D: usize> {
    pub packing: Packing<D>,
    pub minimiser: Minimiser,
    /// How the last minimisation ended.
    pub outcome: Outcome,
    pub progress: PackingProgress,
    pub evaluations: u64,
    /// The wall-clock time spent in minimisations and time steps, in s.
    pub seconds: f64,
    watch: Watcher<'a>,
}

impl<'a, const D: usize> Work<'a, D> {
    pub fn new(packing: Packing<D>, minimiser: Minimiser, watch: Watcher<'a>) -> Self {
        Self {
            packing,
            minimiser,
            outcome: Outcome::Unfinished,
            progress: PackingProgress::default(),
            evaluations: 0,
            seconds: 0.0,
            watch,
        }
    }

    pub fn pack(&mut self, pressure: Option<f64>, folder: &Path) -> Result<(), Halt> {
        // The rows are written together at the end, since writing one can take as long as an iteration.
        let mut rows = Vec::new();
        let ended = self.relax(pressure, |row| rows.push(row));
        let columns = ["iteration", "energy", "residual"];
        write_table(folder.join(SERIES), columns, rows)?;
        if let Ok(state) = self.packing.state() {
            Frames::new(folder).write(0, &self.packing, &state)?;
        }
        ended
    }

    pub fn shear(
        &mut self,
        pressure: Option<f64>,
        deformation: &Deformation,
        folder: &Path,
    ) -> Result<(), Halt> {
        let (mut series, mut frames) = (StrainSeries::<D>::create(folder)?, Frames::new(folder));
        let path = deformation.path();
        let moves = path.len() - 1;
        self.relax(pressure, drop)?;
        let mut soft = None;
        if let Some(steps) = deformation.soft_steps {
            let particles = SoftParticles::new(self.packing.clone())?;
            soft = Some((particles, leg_parts(&path, steps)));
        }
        self.progress.strain = Some(0.0);
        let mut counted = 0;
        for (point, &strain) in path.iter().enumerate() {
            if let Some(last) = point.checked_sub(1) {
                self.progress.share = last as f64 / moves as f64;
                self.report_progress()?;
                if let Some((particles, leg_parts)) = &mut soft {
                    let start = Instant::now();
                    let ended = self.step_through(particles, deformation.mode, &leg_parts[last]);
                    self.seconds += start.elapsed().as_secs_f64();
                    self.packing.clone_from(particles.packing());
                    ended?;
                    self.progress.strain = Some(strain);
                } else {
                    self.packing
                        .deform(deformation.mode.along_axes(strain - path[last]))?;
                    self.progress.strain = Some(strain);
                    self.relax(None, drop)?;
                }
            }
            let state = self.packing.state()?;
            let sample = Sample {
                strain,
                fraction: self.packing.fraction(),
                iterations: self.progress.iterations - counted,
                kinetic_energy: soft.as_ref().map_or(0.0, |soft| soft.0.kinetic_energy()),
                seconds: self.seconds,
            };
            counted = self.progress.iterations;
            series.write(&sample, &state)?;
            if deformation.has_frame(point, moves) {
                frames.write(point, &self.packing, &state)?;
            }
        }
        Ok(())
    }

    /// Reports the progress to the caller, who may interrupt the work.
    fn report_progress(&mut self) -> Result<(), Halt> {
        let verdict = (self.watch)(self.progress);
        verdict.continue_value().ok_or(Halt::Interrupted)
    }

    fn step_through(
        &mut self,
        particles: &mut SoftParticles<D>,
        mode: StrainMode,
        leg_part: &LegPart,
    ) -> Result<(), Halt> {
        for step in 1..=leg_part.steps {
            let strain = leg_part.strain_after(step);
            particles.step(mode.along_axes(strain - self.progress.strain.unwrap_or(0.0)))?;
            self.progress.strain = Some(strain);
            self.progress.iterations += 1;
            self.evaluations += 1;
            self.report_progress()?;
        }
        Ok(())
    }

    /// Minimises the energy, at a `pressure` if one is given. `record` gets each iteration's number, energy and
    /// residual.
    fn relax(
        &mut self,
        pressure: Option<f64>,
        mut record: impl FnMut([f64; 3]) + Send,
    ) -> Result<(), Halt> {
        let (start, before, mut last) = (Instant::now(), self.progress.iterations, 0);
        let digits = self.minimiser.tolerance.max(f64::EPSILON).ln();
        let watch = |now: &Progress| {
            // While it seeks a pressure, the minimiser counts from zero again at each volume.
            self.progress.iterations += now.iterations.saturating_sub(last);
            last = now.iterations;
            self.progress.residual = now.residual;
            if self.progress.strain.is_none() {
                self.progress.share = (now.residual.ln() / digits).clamp(0.0, 1.0);
            }
            record([self.progress.iterations as f64, now.energy, now.residual]);
            (self.watch)(self.progress)
        };
        let relaxation = match pressure {
            Some(pressure) => self.minimiser.compress(&mut self.packing, pressure, watch),
            None => self.minimiser.relax_watched(&mut self.packing, watch),
        };
        self.seconds += start.elapsed().as_secs_f64();
        let relaxation = relaxation?;
        self.outcome = relaxation.outcome;
        self.progress.iterations = before + relaxation.iterations;
        self.evaluations += relaxation.evaluations;
        match relaxation.outcome {
            Outcome::Stopped => Err(Halt::Interrupted),
            Outcome::Unfinished if self.minimiser.max_iterations > 0 => Err(Halt::Unfinished {
                iterations: relaxation.iterations,
                residual: self.progress.residual,
            }),
            _ => Ok(()),
        }
    }
}
