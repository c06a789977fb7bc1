//! The laws and motions that LAMMPS lacks: adhesion, air, wear, and the motions of machines.
//!
//! Each scene has separate grains, whose answer a closed form or a single integration gives. All values are in SI units.

mod laws;
mod motions;

use std::f64::consts::PI;
use std::path::Path;

use anyhow::Result;
use glam::DVec3;

use super::random::Random;
use super::report::Outcome;
use super::scene_file::vector;
use super::trial::Candidate;
use super::units::EARTH;
use super::verdict::Verdict;
use crate::results::Results;

/// A value is right within this share of its reference.
const TOLERANCE: f64 = 0.03;

type Family = (&'static str, fn(&mut Random) -> Check);

pub const ALL: [Family; 11] = [
    ("settling", laws::settling),
    ("sticking", laws::sticking),
    ("bridge", laws::bridge),
    ("hanging", laws::hanging),
    ("rubbing", laws::rubbing),
    ("blasting", laws::blasting),
    ("pan", motions::pan),
    ("pulley", motions::pulley),
    ("planet", motions::planet),
    ("plough", motions::plough),
    ("grizzly", motions::grizzly),
];

/// A scene, and the value that its run should end with.
pub struct Check {
    description: String,
    duration: f64,
    /// The scene's other keys.
    keys: Vec<String>,
    quantity: &'static str,
    reading: Reading,
    reference: f64,
}

enum Reading {
    /// A column's value in the last row of the series, less this origin.
    Last(&'static str, f64),
    Summary(&'static str),
}

/// The grains' size and material.
#[derive(Clone, Copy)]
struct Stuff {
    diameter: f64,
    density: f64,
    modulus: f64,
    restitution: f64,
    friction: f64,
}

impl Stuff {
    fn draw(random: &mut Random, [least, greatest]: [f64; 2]) -> Self {
        Self {
            diameter: random.logarithmic(least, greatest),
            density: random.logarithmic(900.0, 7800.0),
            modulus: random.logarithmic(1e9, 2e11),
            restitution: random.linear(0.2, 0.9),
            friction: random.linear(0.2, 0.8),
        }
    }

    fn mass(&self) -> f64 {
        self.density * PI / 6.0 * self.diameter.powi(3)
    }

    /// The time √(d/g).
    fn time(&self) -> f64 {
        (self.diameter / EARTH).sqrt()
    }

    /// The keys of the material, and `more` of them.
    fn material(&self, more: &str) -> String {
        let Self {
            density,
            modulus,
            restitution,
            friction,
            ..
        } = self;
        format!(
            "(density: {density}, stiffness: Hertz(young: {modulus:e}, poisson: 0.3), restitution: {restitution}, friction: {friction}, {more})"
        )
    }

    /// The key `materials`, with the one material `stuff`.
    fn materials(&self, more: &str) -> String {
        format!("materials: {{\"stuff\": {}}}", self.material(more))
    }

    /// The key `particles`, for grains of this size with these positions and velocities.
    fn list(&self, grains: impl IntoIterator<Item = [DVec3; 2]>) -> String {
        list(grains.into_iter().map(|grain| (self.diameter, grain)))
    }
}

fn list(grains: impl IntoIterator<Item = (f64, [DVec3; 2])>) -> String {
    let items = grains.into_iter().map(|(diameter, grain)| {
        let [position, velocity] = grain.map(vector);
        format!("        (position: {position}, diameter: {diameter:e}, velocity: {velocity}),\n")
    });
    format!(
        "particles: [List(material: \"stuff\", items: [\n{}    ])]",
        String::from_iter(items)
    )
}

/// The key `bodies`, with the one body `wall`.
fn wall(shape: &str, more: &str) -> String {
    format!("bodies: {{\"wall\": (shape: {shape}, material: \"stuff\", {more})}}")
}

const FLOOR: &str = "Plane(point: (0, 0, 0), normal: (0, 0, 1))";
const WEIGHTLESS: &str = "gravity: (0, 0, 0)";

impl Check {
    fn text(&self) -> String {
        let keys = String::from_iter(self.keys.iter().map(|key| format!("    {key},\n")));
        let (description, duration) = (&self.description, self.duration);
        format!(
            "// {description}\nScene(\n    duration: {duration:e},\n    output: (frames: false),\n{keys})\n"
        )
    }

    fn run(&self, candidate: &Candidate, outcome: &mut Outcome) -> Result<()> {
        let results = Results::at(outcome.scene.with_extension(""));
        outcome.granule_seconds = Some(candidate.time(&outcome.scene, &[], &results)?);
        let value = match self.reading {
            Reading::Last(column, origin) => results.final_value(column)? - origin,
            Reading::Summary(pointer) => results.summary(pointer)?,
        };
        let error = value / self.reference - 1.0;
        (outcome.messages, outcome.steps) =
            (results.summary("/warnings")?, results.summary("/steps")?);
        (outcome.value, outcome.error, outcome.is_first_right) =
            (Some(value), Some(error), error.abs() <= TOLERANCE);
        outcome.verdict = match (outcome.is_first_right, outcome.messages.is_empty()) {
            (true, _) => Verdict::Right,
            (_, false) => Verdict::Warned,
            (_, true) => Verdict::Wrong,
        };
        Ok(())
    }
}

/// Draws, runs and judges the scene with this number.
pub fn judge(seed: u64, index: usize, candidate: &Candidate, out: &Path) -> Result<Outcome> {
    let (family, draw) = ALL[index % ALL.len()];
    let check = draw(&mut Random::new(&[seed, u64::MAX - 1, index as u64]));
    let mut outcome = Outcome {
        family,
        scene: out.join(format!("{family}-{:02}.ron", index / ALL.len())),
        description: check.description.clone(),
        quantity: check.quantity,
        reference: check.reference,
        ..Outcome::default()
    };
    crate::write(&outcome.scene, check.text())?;
    if let Err(failure) = check.run(candidate, &mut outcome) {
        outcome.messages = vec![format!("{failure:#}")];
    }
    Ok(outcome)
}
