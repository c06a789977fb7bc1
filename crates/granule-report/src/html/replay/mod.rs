//! The replay: as many of the frames as there is room for, or else the final state.

mod block;
mod bodies;
mod builder;
mod extent;
mod mesh;
mod particles;
mod snapshot;
#[cfg(test)]
mod tests;
mod view;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use glam::DVec3;
use granule_io::{CollectionEntry, read_collection};
use serde::Serialize;

pub(super) use self::block::Block;
use self::bodies::PlacedMesh;
use self::builder::ReplayBuilder;
pub(super) use self::extent::Extent;
use self::extent::Quantiles;
use self::mesh::Mesh;
use self::particles::Particles;
use self::snapshot::Snapshot;

pub(super) const COLLECTION: &str = "frames.pvd";
pub(super) const FINAL: &str = "final.csv";

/// The most frames in a replay. More than the slider has pixels would only make the report slower to write.
const MOST_FRAMES: usize = 500;
/// The most particles in each frame of an animation. With more, too few frames would fit in the page.
const MOST_ANIMATED: usize = 300_000;
const MOST_IN_ONE_FRAME: usize = 1_000_000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Replay {
    /// The origin of all other positions, so that single precision is enough far from the scene's own origin.
    origin: DVec3,
    /// The box that the camera first shows.
    view: Extent,
    /// The axis along which all particles have the same coordinate, in a two-dimensional scene.
    flat_axis: Option<usize>,
    pub materials: Vec<String>,
    /// The numbers of the materials that some particle has.
    used_materials: BTreeSet<i64>,
    pub frames: Vec<Frame>,
    meshes: Vec<Mesh>,
    #[serde(skip)]
    pub blocks: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct Frame {
    /// The frame's time, or `None` for the final state.
    pub time: Option<f64>,
    pub strain: Option<f64>,
    block: usize,
    #[serde(flatten)]
    particles: Particles,
    bodies: Vec<PlacedMesh>,
}

#[derive(Default)]
pub(super) struct Found {
    pub replay: Option<Replay>,
    pub notes: Vec<String>,
    pub problems: Vec<String>,
}

/// The files of one frame.
struct FrameFiles {
    particles: CollectionEntry,
    bytes: u64,
    bodies: Vec<CollectionEntry>,
}

/// Reads a folder's replay, thinned to at most `room` bytes of the page.
pub(super) fn read(folder: &Path, room: usize) -> Found {
    let mut found = Found::default();
    let (index, last) = (folder.join(COLLECTION), folder.join(FINAL));
    if index.exists() {
        match read_collection(index) {
            Ok(entries) => found.animate(&list(entries), room),
            Err(error) => found.problems.push(error.to_string()),
        }
    }
    if found.replay.is_none() && last.exists() {
        match Snapshot::read_final(&last) {
            Ok((snapshot, materials)) => found.show_final(&snapshot, materials),
            Err(fault) => found.problems.push(fault),
        }
    }
    found
}

fn list(entries: Vec<CollectionEntry>) -> Vec<FrameFiles> {
    let mut frames: Vec<FrameFiles> = Vec::new();
    for entry in entries {
        if entry.part == "particles" {
            frames.push(FrameFiles {
                bytes: fs::metadata(&entry.file).map_or(0, |file| file.len()),
                particles: entry,
                bodies: Vec::new(),
            });
        } else if entry.part.starts_with("body ")
            && let Some(frame) = frames.last_mut()
        {
            frame.bodies.push(entry);
        }
    }
    frames
}

/// Chooses `count` evenly spaced frames, which always include the last.
fn spread(frames: &[FrameFiles], count: usize) -> impl Iterator<Item = &FrameFiles> + Clone {
    let last = frames.len().saturating_sub(1);
    let gaps = count.saturating_sub(1).max(1);
    let frame = move |back: usize| &frames[last - (back * last + gaps / 2) / gaps];
    (0..count).rev().map(frame)
}

fn median_position(snapshot: &Snapshot) -> DVec3 {
    let median = |axis| Quantiles::of(&snapshot.positions, |centre| centre[axis]).at(0.5);
    DVec3::from([0, 1, 2].map(median))
}

impl Found {
    fn show_final(&mut self, snapshot: &Snapshot, materials: Vec<String>) {
        let origin = median_position(snapshot);
        let stride = self.stride(snapshot, MOST_IN_ONE_FRAME);
        let mut builder = ReplayBuilder::new(origin, stride, [].iter());
        builder.add(None, snapshot, &[]);
        self.replay = builder.finish();
        if let Some(replay) = &mut self.replay {
            replay.materials = materials;
            (self.notes).push(format!("There are no frames, so the view shows {FINAL}."));
        }
    }

    fn animate(&mut self, frames: &[FrameFiles], room: usize) {
        // The largest frame decides how the particles are thinned, and predicts the packed size of the others.
        let mut by_size = Vec::from_iter(frames);
        by_size.sort_by_key(|frame| Reverse(frame.bytes));
        let read = |frame: &FrameFiles| Snapshot::read_frame(&frame.particles.file).ok();
        let (fullest, probe) = (by_size.iter().take(MOST_FRAMES))
            .find_map(|frame| Some((frame.bytes, read(frame)?)))
            .unwrap_or_default();
        let most = match frames.len() {
            1 => MOST_IN_ONE_FRAME,
            _ => MOST_ANIMATED,
        };
        let (origin, stride) = (median_position(&probe), self.stride(&probe, most));
        let mut count = frames.len().min(MOST_FRAMES);
        if count > 1 {
            let packed = particles::pack(&probe, stride, origin).1;
            let ratio = packed.len() as f64 / fullest.max(1) as f64;
            let bytes = |count| -> f64 { spread(frames, count).map(|it| it.bytes as f64).sum() };
            while count > 1 && ratio * bytes(count) > 0.9 * room as f64 {
                count -= 1;
            }
        }
        drop(probe);

        let builder = loop {
            match record(spread(frames, count), origin, stride, room) {
                Ok(builder) => break builder,
                Err(0 | 1) if count > 1 => count = 1,
                Err(0 | 1) => return self.notes.push("The frames are too large to show.".into()),
                Err(fitted) => count = fitted * 9 / 10,
            }
        };
        if count < frames.len() {
            let shown = format!("{count} of the {} frames", frames.len());
            (self.notes).push(format!("The replay shows {shown}, evenly spread."));
        }
        if builder.bodies.are_simplified {
            (self.notes).push("Large meshes are drawn with fewer triangles than they have.".into());
        }
        if let Some(first) = builder.faults.first() {
            self.problems.push(match builder.faults.len() {
                1 => first.clone(),
                all => format!("{first} ({all} files of the frames could not be read)"),
            });
        }
        self.replay = builder.finish();
    }

    /// The `n` for which one in `n` of the particles is at most `most`. It notes any thinning for the reader.
    fn stride(&mut self, snapshot: &Snapshot, most: usize) -> usize {
        let stride = snapshot.positions.len().div_ceil(most).max(1);
        if stride > 1 {
            self.notes.push(format!(
                "The replay shows 1 in {stride} of the particles, the same ones in every frame."
            ));
        }
        stride
    }
}

/// Packs these frames. If they need more than `room` bytes, the error is the number of frames that did fit.
fn record<'a>(
    frames: impl Iterator<Item = &'a FrameFiles> + Clone,
    origin: DVec3,
    stride: usize,
    room: usize,
) -> Result<ReplayBuilder, usize> {
    let bodies = frames.clone().flat_map(|frame| &frame.bodies);
    let mut builder = ReplayBuilder::new(origin, stride, bodies);
    for (fitted, frame) in frames.enumerate() {
        match Snapshot::read_frame(&frame.particles.file) {
            Ok(snapshot) => builder.add(Some(frame.particles.time), &snapshot, &frame.bodies),
            Err(fault) => builder.faults.push(fault),
        }
        if builder.bytes > room {
            return Err(fitted);
        }
    }
    Ok(builder)
}
