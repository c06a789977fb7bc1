//! Packing a frame's particles into three to five bytes each.
//!
//! Centres are rounded to a grid whose step follows the particles' size, not their bounds, so a
//! stray costs a few bytes and no precision. They are then sorted by z, y and x, and each is
//! stored as its difference from the one before, which is mostly zero along z and small along y.

use glam::DVec3;
use serde::Serialize;

use super::block::Block;
use super::extent::{Extent, Quantiles};
use super::snapshot::Snapshot;

/// Diameters are quantised to levels from 0 to this, on a logarithmic scale.
const SIZE_LEVELS: f64 = 127.0;
/// Speeds are quantised on a logarithmic scale, with this many levels for each doubling.
const SPEED_LEVELS: f64 = 16.0;
/// Speeds under this fraction of a frame's 99th percentile are stored as level 0, so that noise takes no room.
const STILL: f64 = 1.0 / 200.0;

/// The most particles of a frame that are kept to tell the speeds inside the opening view.
const PROBES: usize = 200;

/// What the viewer needs to decode a frame's block, which holds all z, all y, all x, the sizes, any speeds, and then
/// each label.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Particles {
    count: usize,
    /// The number of particles, including those that are not drawn.
    total: usize,
    step: f64,
    /// The least and the greatest diameter.
    pub sizes: [f64; 2],
    /// The speed of level 0.
    least_speed: Option<f64>,
    /// The 99th percentile of the speeds.
    fast_speed: f64,
    /// Each label's name and greatest value.
    labels: Vec<(&'static str, i64)>,
    /// The box around the bulk of the centres, relative to the replay's origin.
    #[serde(skip)]
    pub bulk: Extent,
    /// The centres and speeds of a few particles.
    #[serde(skip)]
    probes: Vec<(DVec3, f64)>,
}

impl Particles {
    /// Takes the fast speed from what is inside `view`, so that spill which falls out of the picture sets no colours.
    pub fn keep_to(&mut self, view: Extent) {
        let is_outside =
            |centre: DVec3| centre.cmplt(view.min).any() || centre.cmpgt(view.max).any();
        let mut probes = std::mem::take(&mut self.probes);
        if probes.extract_if(.., |probe| is_outside(probe.0)).count() > 0 {
            self.fast_speed = Quantiles::of(&probes, |probe| probe.1).at(0.99);
        }
    }
}

pub(super) fn pack(snapshot: &Snapshot, stride: usize, origin: DVec3) -> (Particles, String) {
    let chosen = snapshot.sample(stride);
    let centre = |&index: &usize| snapshot.positions[index] - origin;
    let centres = Vec::from_iter(chosen.iter().map(centre));
    let small = Quantiles::of(&chosen, |&index| snapshot.diameters[index]).at(0.1);
    // In a small scene each particle is drawn large, and needs a finer grid. The step is a power of two, so that it
    // seldom changes between frames, which would make resting particles jitter.
    let fineness = if chosen.len() < 10_000 { 256.0 } else { 32.0 };
    let step = (small / fineness).log2().floor().exp2();

    let mut block = Block::default();
    let order = push_centres(&mut block, &centres, step);
    let order = Vec::from_iter(order.into_iter().map(|place| chosen[place]));
    let diameters = order.iter().map(|&index| snapshot.diameters[index]);
    let sizes = push_sizes(&mut block, diameters.collect());
    let speeds = snapshot.velocities.as_ref().map(|velocities| {
        let speeds = order.iter().map(|&index| velocities[index].length());
        push_speeds(&mut block, speeds.collect())
    });
    let labels = snapshot.labels.iter().map(|(name, values)| {
        let values = order.iter().map(|&index| values[index]);
        let pushed = values.inspect(|value| block.push(value.cast_unsigned()));
        (*name, pushed.max().unwrap_or(0))
    });
    let particles = Particles {
        count: order.len(),
        total: snapshot.positions.len(),
        step,
        sizes,
        least_speed: speeds.map(|[least, _]| least),
        fast_speed: speeds.map_or(0.0, |[_, fast]| fast),
        labels: labels.collect(),
        bulk: Extent::of_bulk(&centres, small),
        probes: snapshot
            .velocities
            .as_ref()
            .map_or_else(Vec::new, |velocities| {
                let probe = |index: &usize| (centre(index), velocities[*index].length());
                Vec::from_iter(chosen.iter().step_by(chosen.len() / PROBES + 1).map(probe))
            }),
    };
    (particles, block.finish())
}

/// Stores the centres, sorted. Returns their indices in the order in which they were stored.
fn push_centres(block: &mut Block, centres: &[DVec3], step: f64) -> Vec<usize> {
    // The cast saturates millions of diameters away. The bias makes unsigned keys sort as the signed values do.
    const BIAS: i64 = 1 << 31;
    let site = |part: f64| (i64::from((part / step).round() as i32) + BIAS) as u128;
    let key = |(centre, place): (&DVec3, u32)| {
        site(centre.z) << 96 | site(centre.y) << 64 | site(centre.x) << 32 | u128::from(place)
    };
    let mut keys = Vec::from_iter(centres.iter().zip(0..).map(key));
    keys.sort_unstable();
    for shift in [96, 64, 32] {
        let mut last = BIAS;
        for key in &keys {
            let site = i64::from((key >> shift) as u32);
            block.push_signed(site - last);
            last = site;
        }
    }
    keys.iter().map(|&key| key as u32 as usize).collect()
}

fn push_sizes(block: &mut Block, diameters: Vec<f64>) -> [f64; 2] {
    let least = diameters.iter().copied().reduce(f64::min).unwrap_or(0.0);
    let greatest = diameters.iter().copied().fold(least, f64::max);
    let scale = SIZE_LEVELS / (greatest / least).ln();
    // If all diameters are equal, the level is NaN, which the cast makes 0.
    (diameters.iter())
        .for_each(|diameter| block.push(((diameter / least).ln() * scale).round() as u64));
    [least, greatest]
}

/// Stores the speeds. Returns the speed of level 0, and the 99th percentile.
fn push_speeds(block: &mut Block, speeds: Vec<f64>) -> [f64; 2] {
    let fast = Quantiles::of(&speeds, |&speed| speed).at(0.99);
    let least = (fast * STILL).max(1e-30);
    for speed in speeds {
        block.push(((SPEED_LEVELS * (speed / least).log2()).round() as u16).into());
    }
    [least, fast]
}
