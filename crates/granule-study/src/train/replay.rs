//! Running some training runs again with the velocity field that was fitted to them.
//!
//! The scores of a fit are those of single predictions from the true densities. In a reduced run each prediction starts
//! from where the earlier ones took the particles, so a small error can grow, and only such a run shows by how much.

use std::collections::BTreeMap;
use std::path::Path;

use glam::DVec3;
use granule_format::{Description, Reduction, Scene, Source};
use granule_mcp::SimdLevel;
use granule_measure::Ball;
use granule_results::names::flow_column;
use granule_rom::Mode;
use granule_run::Simulation;

use super::reduced;
use crate::compare::{SavedRun, surface_error};

/// The greatest number of runs that are replayed in each mode.
const REPLAYS: usize = 3;

/// A discharge or a mean force draws a warning if its rms error in the replays is over this share.
const TOLERATED: f64 = 0.05;

/// The final surface draws a warning if its rms error is over this share of the mean depth.
const MISSHAPEN: f64 = 0.1;

/// A sink or a body is judged if it had this share of the greatest discharge or force. A few strays decide the others.
const NOTABLE: f64 = 0.1;

type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

/// The sums over the replays of a quantity's squared error, and of its square in the resolved runs.
#[derive(Default)]
struct Squares {
    error: f64,
    resolved: f64,
}

#[derive(Default)]
struct Totals {
    runs: usize,
    discharges: BTreeMap<String, Squares>,
    forces: BTreeMap<String, Squares>,
    /// The surface errors, summed with each run's final mass as the weight, since the last few particles of an emptied bin
    /// have no surface to speak of.
    surface: f64,
    mass: f64,
}

/// Replays runs from all over the list `runs` with the model that is saved as `file`, which predicts the loads on `bodies`.
/// Returns what the model gets wrong in this mode, with a fix.
pub(super) fn warnings(runs: &[&Path], file: &Path, bodies: &[String], mode: Mode) -> Vec<String> {
    let (count, mut totals) = (runs.len().min(REPLAYS), Totals::default());
    for index in 0..count {
        let run = runs[(2 * index + 1) * runs.len() / (2 * count)];
        if let Err(error) = totals.replay(run, file, bodies, mode) {
            let cause = error.to_string().replace("; ", ", ");
            return vec![format!(
                "the model is unchecked, as {} could not be run again with `{}`: {}; check it with `granule compare`",
                run.display(),
                setting(mode),
                cause.lines().next().unwrap_or_default()
            )];
        }
    }
    let faults = totals.faults();
    let warning = format!(
        "with `{}`, the model does not repeat its own training: over {} runs {}; \
         use smaller voxels and a grid that covers all that moves, or another setting of `resolved`",
        setting(mode),
        totals.runs,
        faults.join(", and ")
    );
    Vec::from_iter((!faults.is_empty()).then_some(warning))
}

fn setting(mode: Mode) -> &'static str {
    match mode {
        Mode::FullyReduced => "resolved: None",
        _ => "resolved: Adaptive()",
    }
}

/// Whether a scene starts from saved particles and adds none, as a fully reduced run must, since nothing falls in it.
fn starts_settled(scene: &Description) -> bool {
    (scene.particles.iter()).all(|source| matches!(source, Source::File { .. }))
}

impl Totals {
    fn replay(&mut self, run: &Path, file: &Path, bodies: &[String], mode: Mode) -> Fallible<()> {
        let reference = SavedRun::read(run)?;
        let mut reduction =
            Reduction::velocity_field(std::path::absolute(file)?.display().to_string());
        if let (Reduction::VelocityField { resolved, .. }, Mode::FullyReduced) =
            (&mut reduction, mode)
        {
            if !starts_settled(&reference.scene) {
                return Ok(());
            }
            *resolved = None;
        }
        let mut scene = reduced::scene(run, reduction)?;
        let seconds = reference.summary.simulated_seconds;
        scene.duration = seconds;
        let scene = Scene::parse("reduced.ron", &reduced::text(scene), run, &[])?;
        let mut simulation = Simulation::new(scene, SimdLevel::best())?;
        let mut impulses = vec![DVec3::ZERO; bodies.len()];
        while !simulation.is_finished() {
            let before = simulation.time();
            simulation.step()?;
            for (impulse, body) in impulses.iter_mut().zip(bodies) {
                *impulse += simulation.body(body)?.force * (simulation.time() - before);
            }
        }

        let span = [0.0, seconds];
        for (body, impulse) in bodies.iter().zip(impulses) {
            add(
                &mut self.forces,
                body,
                [impulse, reference.mean_force(body, span) * seconds],
            );
        }
        for (number, sink) in reference.scene.sinks.keys().enumerate() {
            let resolved = reference.mean(&flow_column(sink), span, 0.0) * seconds;
            let masses = [simulation.world().drained(number).mass, resolved];
            add(
                &mut self.discharges,
                sink,
                masses.map(|mass| DVec3::X * mass),
            );
        }
        let particles = simulation.particles();
        let balls = Vec::from_iter(particles.iter().map(|particle| Ball {
            position: particle.position,
            diameter: particle.diameter,
            mass: particle.mass,
        }));
        let velocities = Vec::from_iter(particles.iter().map(|particle| particle.velocity));
        if let Some(error) = surface_error(&reference, &balls, &velocities) {
            let mass: f64 = reference
                .particles
                .values()
                .map(|particle| particle.ball.mass)
                .sum();
            (self.surface, self.mass) = (self.surface + error * mass, self.mass + mass);
        }
        self.runs += 1;
        Ok(())
    }

    fn faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        for (totals, subject) in [
            (&self.discharges, "the discharge to"),
            (&self.forces, "the mean force on"),
        ] {
            let greatest = (totals.values()).fold(0.0, |most, squares| squares.resolved.max(most));
            for (name, squares) in totals {
                let error = (squares.error / squares.resolved).sqrt();
                if squares.resolved > NOTABLE * NOTABLE * greatest && error > TOLERATED {
                    faults.push(format!(
                        "{subject} `{name}` is off by {:.0}%",
                        100.0 * error
                    ));
                }
            }
        }
        if self.surface > MISSHAPEN * self.mass {
            let percent = 100.0 * self.surface / self.mass;
            faults.push(format!(
                "the final surface is off by {percent:.0}% of the mean depth"
            ));
        }
        faults
    }
}

fn add(errors: &mut BTreeMap<String, Squares>, name: &str, [replayed, resolved]: [DVec3; 2]) {
    let squares = errors.entry(name.to_owned()).or_default();
    squares.error += replayed.distance_squared(resolved);
    squares.resolved += resolved.length_squared();
}
