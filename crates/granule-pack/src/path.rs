//! The strains that a packing is taken through.

use std::array::from_fn;
use std::f64::consts::PI;

use granule_format::limits::{beyond_memory, peak_memory};
use granule_format::{SceneError, figure};
use granule_quasistatic::Packing;
use serde::Serialize;

use crate::refusal::{refusal, require};

/// The most points on a strain path. Each takes a minimisation and a row of `series.csv`.
const MOST_POINTS: usize = 10_000_000;

/// How one true strain is shared among the axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum StrainMode {
    /// Stretches x and squeezes y, each by half of the strain (Krijgsman and Luding, Eq. 13).
    Pure,
    /// Squeezes all axes alike, so that the strain is `-ln(V/V₀)`.
    Compression,
    /// Squeezes the last axis.
    Uniaxial,
}

impl StrainMode {
    pub(crate) fn along_axes<const D: usize>(self, strain: f64) -> [f64; D] {
        from_fn(|axis| match self {
            Self::Pure => strain * [0.5, -0.5, 0.0][axis],
            Self::Compression => -strain / D as f64,
            Self::Uniaxial if axis == D - 1 => -strain,
            Self::Uniaxial => 0.0,
        })
    }
}

/// A quasi-static deformation of the cell along a path of strains.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Deformation {
    /// What the strain does to the cell.
    pub mode: StrainMode,
    /// The strains to visit after zero, in order.
    pub strains: Vec<f64>,
    /// The number of cycles through `strains` and back to zero. With 0, the path ends at the last strain.
    pub cycles: u32,
    /// If given, soft particles move by Newton's law in place of minimising, with this many time steps between
    /// reversals.
    pub soft_steps: Option<u64>,
    /// The number of frames for ParaView.
    pub frames: usize,
}

impl Deformation {
    /// One pass through these strains by minimisation, with no frames.
    pub fn new(mode: StrainMode, strains: Vec<f64>) -> Self {
        Self {
            mode,
            strains,
            cycles: 0,
            soft_steps: None,
            frames: 0,
        }
    }

    /// The number of points on the path, after the first.
    pub(crate) fn points(&self) -> usize {
        let legs = (self.cycles as usize).saturating_mul(2).max(1);
        self.strains.len().saturating_mul(legs)
    }

    /// The most bytes that the path takes. Its lists have room to grow, and a checkpoint spells out the strains.
    pub(crate) fn peak_bytes(&self) -> f64 {
        let parts = self.soft_steps.map_or(0, |_| 16 + size_of::<LegPart>());
        2.0 * (self.points() as f64 * (8 + parts) as f64 + 32.0 * self.strains.len() as f64)
    }

    pub(crate) fn check<const D: usize>(&self, packing: &Packing<D>) -> Result<(), SceneError> {
        const FIX: &str = "correct `--strain` or `--at`; 4% is written 0.04";
        let cause = format!("the path has over {MOST_POINTS} points");
        let fix = "lower `--points` or `--cycles`";
        require(self.points() <= MOST_POINTS, cause, fix)?;
        if let Some(need) = beyond_memory(peak_memory(self.peak_bytes())) {
            return Err(SceneError::new(
                format!("the path's {} points {need}", self.points()),
                fix,
            ));
        }
        let are_finite = self.strains.iter().all(|strain| strain.is_finite());
        require(are_finite, "a strain must be finite", FIX)?;
        for extreme in [f64::min, f64::max] {
            let strain = self.strains.iter().copied().fold(0.0, extreme);
            let mut strained = packing.clone();
            let at = |cause| format!("at a strain of {}, {cause}", figure(strain));
            strained
                .deform(self.mode.along_axes(strain))
                .map_err(|error| SceneError::new(at(refusal(&error, FIX).cause), FIX))?;
            let fraction = figure(strained.fraction());
            let cause = format!("the particles would take {fraction} times the cell");
            require(strained.fraction() < 1.0, at(cause), FIX)?;
        }
        Ok(())
    }

    /// Every strain on the path in order, beginning with zero.
    pub(crate) fn path(&self) -> Vec<f64> {
        let mut path = vec![0.0];
        // The path always begins at zero, so a leading zero in the list is not visited twice.
        path.extend(self.strains.strip_prefix(&[0.0]).unwrap_or(&self.strains));
        if self.cycles == 0 {
            return path;
        }
        let cycle = path[1..].iter().chain(path.iter().rev().skip(1));
        let cycles = (0..self.cycles).flat_map(|_| cycle.clone());
        [&0.0].into_iter().chain(cycles).copied().collect()
    }

    /// Whether a point of a path of `moves` moves gets a frame. A single frame shows the end.
    pub(crate) fn has_frame(&self, point: usize, moves: usize) -> bool {
        match self.frames {
            0 => false,
            1 => point == moves,
            frames => {
                point == 0 || point * (frames - 1) / moves > (point - 1) * (frames - 1) / moves
            }
        }
    }
}

/// The part of a leg between two points of the path. Over a leg, from one reversal to the next, the strain follows half
/// a period of a cosine.
pub(crate) struct LegPart {
    /// The strains at which the leg starts and ends.
    leg: [f64; 2],
    /// The cosine's phase at the start and at the end of this part. It runs from 0 to π over the whole leg.
    phases: [f64; 2],
    pub steps: u64,
}

impl LegPart {
    pub fn strain_after(&self, step: u64) -> f64 {
        let ([start, end], [first, last]) = (self.leg, self.phases);
        let phase = first + (last - first) * step as f64 / self.steps as f64;
        start + 0.5 * (end - start) * (1.0 - libm::cos(phase))
    }
}

/// One part for each move between two points of `path`. A leg's `steps` time steps are shared among its parts, each of
/// which gets at least one, so that a step ends on every point.
pub(crate) fn leg_parts(path: &[f64], steps: u64) -> Vec<LegPart> {
    let (moves, mut leg_parts) = (Vec::from_iter(path.windows(2)), Vec::new());
    let direction = |pair: &[f64]| pair[0].partial_cmp(&pair[1]);
    for leg in moves.chunk_by(|one, next| direction(one) == direction(next)) {
        let (start, end) = (leg[0][0], leg[leg.len() - 1][1]);
        let (mut phase, mut taken) = (0.0, 0);
        for (index, pair) in leg.iter().enumerate() {
            let next = if start == end {
                PI * (index + 1) as f64 / leg.len() as f64
            } else {
                libm::acos((1.0 - 2.0 * (pair[1] - start) / (end - start)).clamp(-1.0, 1.0))
            };
            let reached = ((next / PI * steps as f64).round() as u64).max(taken + 1);
            leg_parts.push(LegPart {
                leg: [start, end],
                phases: [phase, next],
                steps: reached - taken,
            });
            (phase, taken) = (next, reached);
        }
    }
    leg_parts
}
