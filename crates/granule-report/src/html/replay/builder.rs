//! Building a replay frame by frame, while counting the bytes that it will take.

use std::collections::BTreeSet;

use glam::DVec3;
use granule_io::CollectionEntry;

use super::bodies::Bodies;
use super::extent::Extent;
use super::snapshot::Snapshot;
use super::view::opening_view;
use super::{Frame, Replay, particles};
use crate::html::page::json;

/// The bytes that a block takes besides its text: its HTML element, and the description of a mesh.
const BLOCK_BYTES: usize = 250;

#[derive(Default)]
pub(super) struct ReplayBuilder {
    origin: DVec3,
    /// One in this many particles is kept.
    stride: usize,
    pub bodies: Bodies,
    frames: Vec<Frame>,
    blocks: Vec<String>,
    materials: BTreeSet<i64>,
    /// The bytes of the page that the frames so far take.
    pub bytes: usize,
    /// The error of each file that was skipped.
    pub faults: Vec<String>,
}

impl ReplayBuilder {
    /// `bodies` are the files of the bodies in all the frames that will be added.
    pub fn new<'a>(
        origin: DVec3,
        stride: usize,
        bodies: impl Iterator<Item = &'a CollectionEntry>,
    ) -> Self {
        Self {
            origin,
            stride,
            bodies: Bodies::new(bodies, origin),
            ..Self::default()
        }
    }

    pub fn add(&mut self, time: Option<f64>, snapshot: &Snapshot, bodies: &[CollectionEntry]) {
        let block = self.blocks.len();
        let (particles, packed) = particles::pack(snapshot, self.stride, self.origin);
        self.blocks.push(packed);
        for (_, numbers) in snapshot.labels.iter().filter(|label| label.0 == "material") {
            (self.materials).extend(numbers.chunk_by(i64::eq).map(|alike| alike[0]));
        }
        let bodies = bodies.iter().filter_map(|entry| {
            let placed = self.bodies.place(entry, &mut self.blocks);
            placed.map_err(|fault| self.faults.push(fault)).ok()
        });
        let frame = Frame {
            time,
            strain: None,
            block,
            bodies: bodies.collect(),
            particles,
        };
        let added: usize = (self.blocks[block..].iter().map(String::len)).sum();
        self.bytes += added + BLOCK_BYTES * (self.blocks.len() - block) + json(&frame).len();
        self.frames.push(frame);
    }

    /// The finished replay, or `None` if there is nothing to see.
    pub fn finish(mut self) -> Option<Replay> {
        let frames = || self.frames.iter().map(|frame| &frame.particles);
        let centres = frames().fold(Extent::EMPTY, |extent, frame| extent.union(frame.bulk));
        let diameter = frames().map(|frame| frame.sizes[1]).fold(0.0, f64::max);
        let size = centres.size().to_array();
        let flat = Vec::from_iter((0..3).filter(|&axis| size[axis] <= 1e-6 * diameter));
        let start = frames()
            .map(|frame| frame.bulk)
            .find(|bulk| !bulk.is_empty());
        let [start, material] =
            [start.unwrap_or_default(), centres].map(|centres| centres.grown(diameter / 2.0));
        let view = opening_view(start, material, &self.bodies);
        (self.frames.iter_mut()).for_each(|frame| frame.particles.keep_to(view));
        (!view.is_empty() && view.diagonal().is_normal()).then(|| Replay {
            origin: self.origin,
            view,
            // Centres on a line, such as those of one falling ball, are flat along two axes and define no plane.
            flat_axis: (flat.len() == 1).then(|| flat[0]),
            materials: Vec::new(),
            used_materials: self.materials,
            frames: self.frames,
            meshes: self.bodies.meshes,
            blocks: self.blocks,
        })
    }
}
