//! Relaxing a packing and taking it along a path of strains.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use granule_io::{WriteError, write_table};
use granule_quasistatic::{Minimiser, Outcome, PackingError, Progress, Relaxation, SoftParticles};
use granule_results::names::{CHECKPOINT, SERIES};
use granule_results::{CheckpointSchedule, RunError};

use crate::files::{Frames, Sample, StrainSeries};
use crate::path::{Deformation, LegPart, StrainMode, leg_parts};
use crate::standing::{PackingProgress, Standing};
use crate::start::Plan;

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
        "after {iterations} iterations no step lowers the energy, and the residual is {residual:.1e}; raise `--tolerance`, \
         or go on from these results with `granule pack --from`, which may use another `--method`"
    )]
    Stalled { iterations: u64, residual: f64 },
    #[error(
        "{0}; check `--pressure` against `--stiffness`, and the strain against the size of the cell"
    )]
    Packing(#[from] PackingError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error(transparent)]
    Checkpoint(#[from] RunError),
}

pub(crate) struct Work<'a, const D: usize> {
    pub standing: Standing<D>,
    pub minimiser: Minimiser,
    plan: &'a Plan,
    folder: &'a Path,
    /// The series of a deformation.
    series: Option<StrainSeries<D>>,
    frames: Frames,
    schedule: CheckpointSchedule,
    watch: Watcher<'a>,
    /// Whether `watch` has asked for the work to stop.
    is_stopped: bool,
}

impl<'a, const D: usize> Work<'a, D> {
    /// Opens the files that grow as the work goes, and cuts them back to where it stands.
    pub fn open(
        standing: Standing<D>,
        plan: &'a Plan,
        folder: &'a Path,
        watch: Watcher<'a>,
    ) -> Result<Self, RunError> {
        let series = (plan.request.deformation.as_ref())
            .map(|_| StrainSeries::open(folder, standing.counts.points));
        Ok(Self {
            series: series.transpose()?,
            frames: Frames::open(folder, &standing.counts.framed)?,
            standing,
            minimiser: plan.request.minimiser(&plan.settings),
            plan,
            folder,
            schedule: CheckpointSchedule::new(None),
            watch,
            is_stopped: false,
        })
    }

    /// Does all that is left, and flushes the series however that ends.
    pub fn finish(&mut self) -> Result<(), Halt> {
        let ended = match &self.plan.request.deformation {
            None => self.pack(),
            Some(deformation) => self.shear(deformation),
        };
        ended.and(self.sync().map_err(Halt::from))
    }

    fn pack(&mut self) -> Result<(), Halt> {
        let ended = self.relax(self.plan.request.pressure);
        // The rows are written together at the end, since writing one can take as long as an iteration.
        let rows = self.standing.counts.iteration_rows.iter().copied();
        write_table(
            self.folder.join(SERIES),
            ["iteration", "energy", "residual"],
            rows,
        )?;
        if let Ok(state) = self.standing.packing.state() {
            self.frames.write(0, &self.standing.packing, &state)?;
        }
        ended
    }

    fn shear(&mut self, deformation: &Deformation) -> Result<(), Halt> {
        let path = deformation.path();
        let moves = path.len() - 1;
        if self.standing.counts.points == 0 {
            self.relax(self.plan.request.pressure)?;
            if deformation.soft_steps.is_some() {
                self.standing.soft = Some(SoftParticles::new(self.standing.packing.clone())?);
            }
            self.standing.counts.progress.strain = Some(0.0);
            self.write_point(0.0, deformation.has_frame(0, moves))?;
        }
        let leg_parts = deformation.soft_steps.map(|steps| leg_parts(&path, steps));
        for point in self.standing.counts.points..path.len() {
            let (from, strain) = (path[point - 1], path[point]);
            let is_under_way =
                self.standing.paused.is_some() || self.standing.counts.soft_steps > 0;
            if !is_under_way {
                self.standing.counts.progress.share = (point - 1) as f64 / moves as f64;
                self.report_progress()?;
            }
            if let Some(leg_parts) = &leg_parts {
                let ended = self.step_through(deformation.mode, &leg_parts[point - 1]);
                if let Some(soft) = &self.standing.soft {
                    self.standing.packing.clone_from(soft.packing());
                }
                ended?;
                self.standing.counts.progress.strain = Some(strain);
            } else {
                if !is_under_way {
                    (self.standing.packing).deform(deformation.mode.along_axes(strain - from))?;
                    self.standing.counts.progress.strain = Some(strain);
                }
                self.relax(None)?;
            }
            self.write_point(strain, deformation.has_frame(point, moves))?;
        }
        Ok(())
    }

    /// Writes the row of the point that has just been reached, and its frame if it has one.
    fn write_point(&mut self, strain: f64, has_frame: bool) -> Result<(), Halt> {
        let Standing {
            packing,
            counts,
            soft,
            ..
        } = &mut self.standing;
        let state = packing.state()?;
        let sample = Sample {
            strain,
            fraction: packing.fraction(),
            iterations: counts
                .progress
                .iterations
                .saturating_sub(counts.at_last_row),
            kinetic_energy: soft.as_ref().map_or(0.0, SoftParticles::kinetic_energy),
            seconds: counts.seconds,
        };
        (self.series.iter_mut()).try_for_each(|series| series.write(&sample, &state))?;
        if has_frame {
            self.frames.write(counts.points, packing, &state)?;
            counts.framed.push(counts.points);
        }
        (counts.at_last_row, counts.soft_steps) = (counts.progress.iterations, 0);
        counts.points += 1;
        Ok(())
    }

    /// Reports the progress to the caller, who may interrupt the work, and writes a checkpoint if one is due.
    fn report_progress(&mut self) -> Result<(), Halt> {
        self.is_stopped |= (self.watch)(self.standing.counts.progress).is_break();
        match self.is_stopped || self.schedule.is_due() {
            true => self.write_checkpoint(),
            false => Ok(()),
        }
    }

    /// Saves where the work stands, and then ends it if the caller has asked for that.
    fn write_checkpoint(&mut self) -> Result<(), Halt> {
        let begun = Instant::now();
        // The rows that a checkpoint counts must reach the disk before it does.
        self.sync()?;
        (self.plan).write_checkpoint(&self.folder.join(CHECKPOINT), self.standing.save())?;
        self.schedule.note_written(begun);
        if self.is_stopped {
            Err(Halt::Interrupted)
        } else {
            Ok(())
        }
    }

    fn sync(&self) -> Result<(), WriteError> {
        self.series.iter().try_for_each(StrainSeries::sync)?;
        self.frames.sync()
    }

    fn step_through(&mut self, mode: StrainMode, leg_part: &LegPart) -> Result<(), Halt> {
        while let Standing {
            soft: Some(particles),
            counts,
            ..
        } = &mut self.standing
            && counts.soft_steps < leg_part.steps
        {
            let (start, strain) = (Instant::now(), leg_part.strain_after(counts.soft_steps + 1));
            particles.step(mode.along_axes(strain - counts.progress.strain.unwrap_or(0.0)))?;
            counts.progress.strain = Some(strain);
            counts.progress.iterations += 1;
            counts.evaluations += 1;
            counts.soft_steps += 1;
            counts.seconds += start.elapsed().as_secs_f64();
            self.report_progress()?;
        }
        Ok(())
    }

    /// Minimises the energy, at a `pressure` if one is given. The minimiser is paused for each checkpoint.
    fn relax(&mut self, pressure: Option<f64>) -> Result<(), Halt> {
        if self.standing.paused.is_none() {
            let counts = &mut self.standing.counts;
            (counts.at_minimisation, counts.reported) = (counts.progress.iterations, 0);
        }
        let (relaxation, ended) = loop {
            let relaxation = self.relax_until_paused(pressure)?;
            if relaxation.outcome != Outcome::Stopped {
                break (relaxation, Ok(()));
            } else if let Err(halt) = self.write_checkpoint() {
                break (relaxation, Err(halt));
            }
        };
        let counts = &mut self.standing.counts;
        (self.standing.outcome, self.standing.paused) = (relaxation.outcome, None);
        counts.progress.iterations = counts.at_minimisation + relaxation.iterations;
        counts.evaluations += relaxation.evaluations;
        let (iterations, residual) = (relaxation.iterations, counts.progress.residual);
        match self.minimiser.max_iterations {
            _ if relaxation.outcome != Outcome::Unfinished => ended,
            0 => ended,
            most if counts.reported < most => Err(Halt::Stalled {
                iterations,
                residual,
            }),
            _ => Err(Halt::Unfinished {
                iterations,
                residual,
            }),
        }
    }

    fn relax_until_paused(&mut self, pressure: Option<f64>) -> Result<Relaxation, PackingError> {
        let Standing {
            packing,
            counts,
            paused,
            ..
        } = &mut self.standing;
        let (start, digits) = (
            Instant::now(),
            self.minimiser.tolerance.max(f64::EPSILON).ln(),
        );
        let watch = |now: &Progress| {
            let progress = &mut counts.progress;
            // While it seeks a pressure, the minimiser counts from zero again at each volume.
            progress.iterations += now.iterations.saturating_sub(counts.reported);
            (counts.reported, progress.residual) = (now.iterations, now.residual);
            if progress.strain.is_none() {
                progress.share = (now.residual.ln() / digits).clamp(0.0, 1.0);
            }
            if self.series.is_none() {
                (counts.iteration_rows).push([
                    progress.iterations as f64,
                    now.energy,
                    now.residual,
                ]);
            }
            self.is_stopped |= (self.watch)(*progress).is_break();
            match self.is_stopped || self.schedule.is_due() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let relaxation =
            (self.minimiser).proceed(packing, pressure, paused.get_or_insert_default(), watch);
        counts.seconds += start.elapsed().as_secs_f64();
        relaxation
    }
}
