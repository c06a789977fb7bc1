//! A replay while its frames are being added.

use std::collections::BTreeSet;

use glam::DVec3;
use granule_io::CollectionEntry;

use super::bodies::Bodies;
use super::cloud::Cloud;
use super::extent::Extent;
use super::{Frame, Replay, particles};
use crate::html::page::json;

/// What a block takes besides its text: its element, and a mesh's description.
const BLOCK_BYTES: usize = 250;

pub(super) struct Reel {
    origin: DVec3,
    stride: usize,
    pub bodies: Bodies,
    frames: Vec<Frame>,
    blocks: Vec<String>,
    materials: BTreeSet<i64>,
    /// What the frames so far take of the page.
    pub bytes: usize,
    /// Why files were passed over.
    pub faults: Vec<String>,
}

impl Reel {
    pub fn new(origin: DVec3, stride: usize, bodies: Bodies) -> Self {
        Self {
            origin,
            stride,
            bodies,
            frames: Vec::new(),
            blocks: Vec::new(),
            materials: BTreeSet::new(),
            bytes: 0,
            faults: Vec::new(),
        }
    }

    pub fn add(&mut self, time: Option<f64>, cloud: &Cloud, bodies: &[CollectionEntry]) {
        let block = self.blocks.len();
        let (particles, packed) = particles::pack(cloud, self.stride, self.origin);
        self.blocks.push(packed);
        for (_, numbers) in cloud.labels.iter().filter(|label| label.0 == "material") {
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
        let added = self.blocks[block..]
            .iter()
            .map(|block| block.len() + BLOCK_BYTES);
        self.bytes += added.sum::<usize>() + json(&frame).len();
        self.frames.push(frame);
    }

    /// There is no replay if there is nothing to see.
    pub fn finish(self) -> Option<Replay> {
        let frames = || self.frames.iter().map(|frame| &frame.particles);
        let centres = frames().fold(Extent::EMPTY, |extent, frame| extent.union(frame.bulk));
        let diameter = frames().map(|frame| frame.sizes[1]).fold(0.0, f64::max);
        let mut view = centres.grown(diameter / 2.0);
        let size = centres.size().to_array();
        let flat = Vec::from_iter((0..3).filter(|&axis| size[axis] <= 1e-6 * diameter));
        view = if centres.is_empty() {
            self.bodies.extent
        } else {
            // A machine is shown whole, unless it would dwarf the material.
            view.union(self.bodies.extent.within(view.grown(view.diagonal())))
        };
        (!view.is_empty() && view.diagonal().is_normal()).then(|| Replay {
            origin: self.origin,
            view,
            // A ball that only falls is flat in two ways, and has no plane.
            flat_axis: (flat.len() == 1).then(|| flat[0]),
            materials: Vec::new(),
            used_materials: self.materials,
            frames: self.frames,
            meshes: self.bodies.meshes,
            blocks: self.blocks,
        })
    }
}
