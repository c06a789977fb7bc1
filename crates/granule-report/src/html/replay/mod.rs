//! The replay: as many of the frames as there is room for, or else the final state.

mod block;
mod bodies;
mod cloud;
mod extent;
mod mesh;
mod particles;
mod reel;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use glam::DVec3;
use granule_io::{CollectionEntry, read_collection};
use serde::Serialize;

use self::bodies::{Bodies, Placed};
use self::cloud::Cloud;
use self::extent::{Extent, Spread};
use self::mesh::Mesh;
use self::particles::Particles;
use self::reel::Reel;

pub(super) const COLLECTION: &str = "frames.pvd";
pub(super) const FINAL: &str = "final.csv";

/// More than a slider has pixels for would only make the report slower to write.
const MOST_FRAMES: usize = 500;
/// Beyond this many particles, a film would have too few frames. A lone frame can have more.
const PARTICLES_IN_A_FILM: usize = 300_000;
const PARTICLES_IN_A_STILL: usize = 1_000_000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Replay {
    /// All else is relative to this, so that single precision serves far from the scene's origin.
    origin: DVec3,
    /// What the camera opens on.
    view: Extent,
    /// The axis along which all particles have one coordinate.
    flat_axis: Option<usize>,
    pub materials: Vec<String>,
    /// The numbers of those that particles have.
    used_materials: BTreeSet<i64>,
    pub frames: Vec<Frame>,
    meshes: Vec<Mesh>,
    #[serde(skip)]
    pub blocks: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct Frame {
    /// Absent for the final state.
    pub time: Option<f64>,
    pub strain: Option<f64>,
    block: usize,
    #[serde(flatten)]
    particles: Particles,
    bodies: Vec<Placed>,
}

#[derive(Default)]
pub(super) struct Found {
    pub replay: Option<Replay>,
    pub notes: Vec<String>,
    pub problems: Vec<String>,
}

/// The files of one frame.
struct Listed {
    particles: CollectionEntry,
    bytes: u64,
    bodies: Vec<CollectionEntry>,
}

/// The replay takes at most `room` bytes of the page.
pub(super) fn read(folder: &Path, room: usize) -> Found {
    let (mut found, index, last) = (
        Found::default(),
        folder.join(COLLECTION),
        folder.join(FINAL),
    );
    if index.exists() {
        match read_collection(index) {
            Ok(entries) => found.film(&list(entries), room),
            Err(error) => found.problems.push(error.to_string()),
        }
    }
    if found.replay.is_none() && last.exists() {
        match Cloud::read_final(&last) {
            Ok((cloud, materials)) => found.still(&cloud, materials),
            Err(fault) => found.problems.push(fault),
        }
    }
    found
}

fn list(entries: Vec<CollectionEntry>) -> Vec<Listed> {
    let mut frames: Vec<Listed> = Vec::new();
    for entry in entries {
        if entry.part == "particles" {
            frames.push(Listed {
                bytes: fs::metadata(&entry.file).map_or(0, |file| file.len()),
                particles: entry,
                bodies: Vec::new(),
            });
        } else if let Some(frame) = frames
            .last_mut()
            .filter(|_| entry.part.starts_with("body "))
        {
            frame.bodies.push(entry);
        }
    }
    frames
}

/// `count` of the frames, evenly spread, the last always among them.
fn spread(frames: &[Listed], count: usize) -> impl Iterator<Item = &Listed> + Clone {
    let (last, gaps) = (
        frames.len().saturating_sub(1),
        count.saturating_sub(1).max(1),
    );
    (0..count)
        .rev()
        .map(move |back| &frames[last - (back * last + gaps / 2) / gaps])
}

fn middle(cloud: &Cloud) -> DVec3 {
    DVec3::from([0, 1, 2].map(|axis| Spread::of(&cloud.positions, |centre| centre[axis]).at(0.5)))
}

impl Found {
    fn still(&mut self, cloud: &Cloud, materials: Vec<String>) {
        let (origin, stride) = (middle(cloud), self.stride(cloud, PARTICLES_IN_A_STILL));
        let mut reel = Reel::new(origin, stride, Bodies::new([].iter(), origin));
        reel.add(None, cloud, &[]);
        self.replay = reel.finish().map(|replay| Replay {
            materials,
            ..replay
        });
        if self.replay.is_some() {
            (self.notes).push(format!("There are no frames, so the view shows {FINAL}."));
        }
    }

    fn film(&mut self, frames: &[Listed], room: usize) {
        // The fullest frame sets the thinning, and tells what the others will take.
        let mut by_size = Vec::from_iter(frames);
        by_size.sort_by_key(|frame| Reverse(frame.bytes));
        let (fullest, probe) = (by_size.iter().take(MOST_FRAMES))
            .find_map(|frame| Some((frame.bytes, Cloud::read_frame(&frame.particles.file).ok()?)))
            .unwrap_or_default();
        let most = match frames.len() {
            1 => PARTICLES_IN_A_STILL,
            _ => PARTICLES_IN_A_FILM,
        };
        let (origin, stride) = (middle(&probe), self.stride(&probe, most));
        let mut count = frames.len().min(MOST_FRAMES);
        if count > 1 {
            let ratio =
                particles::pack(&probe, stride, origin).1.len() as f64 / fullest.max(1) as f64;
            let bytes = |count| {
                spread(frames, count)
                    .map(|frame| frame.bytes as f64)
                    .sum::<f64>()
            };
            while count > 1 && ratio * bytes(count) > 0.9 * room as f64 {
                count -= 1;
            }
        }
        drop(probe);

        let reel = loop {
            match record(spread(frames, count), origin, stride, room) {
                Ok(reel) => break reel,
                Err(0 | 1) if count > 1 => count = 1,
                Err(0 | 1) => return self.notes.push("The frames are too large to show.".into()),
                Err(fitted) => count = fitted * 9 / 10,
            }
        };
        if count < frames.len() {
            let all = frames.len();
            (self.notes).push(format!(
                "The replay shows {count} of the {all} frames, evenly spread."
            ));
        }
        if reel.bodies.are_simplified {
            (self.notes).push("Large meshes are drawn with fewer triangles than they have.".into());
        }
        self.problems
            .extend(reel.faults.first().map(|first| match reel.faults.len() {
                1 => first.clone(),
                all => format!("{first} ({all} files of the frames could not be read)"),
            }));
        self.replay = reel.finish();
    }

    fn stride(&mut self, cloud: &Cloud, most: usize) -> usize {
        let stride = cloud.positions.len().div_ceil(most).max(1);
        if stride > 1 {
            self.notes.push(format!(
                "The replay shows 1 in {stride} of the particles, the same ones in every frame."
            ));
        }
        stride
    }
}

/// Fails with the number of frames that did fit, if all do not.
fn record<'a>(
    frames: impl Iterator<Item = &'a Listed> + Clone,
    origin: DVec3,
    stride: usize,
    room: usize,
) -> Result<Reel, usize> {
    let bodies = Bodies::new(frames.clone().flat_map(|frame| &frame.bodies), origin);
    let mut reel = Reel::new(origin, stride, bodies);
    for (fitted, frame) in frames.enumerate() {
        match Cloud::read_frame(&frame.particles.file) {
            Ok(cloud) => reel.add(Some(frame.particles.time), &cloud, &frame.bodies),
            Err(fault) => reel.faults.push(fault),
        }
        if reel.bytes > room {
            return Err(fitted);
        }
    }
    Ok(reel)
}
