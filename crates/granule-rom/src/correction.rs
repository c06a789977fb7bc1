//! Turning a predicted field into one that particles can follow for a long time.

use granule_geom::Region;

use crate::columns::{Columns, FILLED, Top};
use crate::continuity::{self, Voxel};
use crate::packing::{CROWDED, Packing};
use crate::{Flow, avalanche};

/// The flow is adjusted to an outlet's needs within this many voxels of it.
const FEEDING_REACH: f64 = 1.5;

/// An outlet has material at it while the voxels around it hold this share of their packed mass.
const SUPPLIED: f32 = 0.8;

/// Sliding and falling move material by at most this share of a voxel in a step.
const LONGEST_SLIDE: f64 = 0.5;

impl Flow {
    /// Makes the predicted field feed the outlets, conserve mass and diffuse, over a step of `seconds`. `feeding` has a
    /// factor on the flow near each outlet. If `carries_surface`, the surface also keeps its angle of repose.
    pub(crate) fn correct(&mut self, feeding: &[f32], carries_surface: bool, seconds: f64) {
        let (grid, header) = (&self.model.grid, &self.model.header);
        let bulk_density = header.bulk_density as f32;
        let unknown = |density: &f32| Voxel {
            density: density / bulk_density,
            greatest: CROWDED,
            ..Voxel::default()
        };
        let mut voxels = Vec::from_iter(self.density.iter().map(unknown));
        for (voxel, [_, most]) in voxels.iter_mut().zip(&header.density_ranges) {
            voxel.fills = *most > FILLED * bulk_density;
        }
        for ((region, _), &factor) in self.outlets.iter().zip(feeding) {
            for (voxel, is_inside) in self.voxels_near(region) {
                voxels[voxel].is_driven |= is_inside;
                self.nodes[voxel] *= factor;
            }
        }
        let learned = self.columns.as_ref().zip(header.packing.as_ref());
        let tops = learned.map_or(Vec::new(), |(columns, _)| columns.tops(&self.density));
        if let Some((columns, packing)) = learned {
            // Only buried particles diffuse, as nothing would bring back one that left the surface.
            for voxel in bound_densities(&mut voxels, columns, packing, &tops, bulk_density) {
                self.nodes[voxel].w = self.conditions[voxel].y;
            }
        }
        let corrections =
            continuity::corrections(grid, &self.partitions, &voxels, &self.nodes, seconds as f32);
        for (node, correction) in self.nodes.iter_mut().zip(corrections) {
            *node += correction.extend(0.0);
        }
        if let Some((columns, packing)) = learned.filter(|_| carries_surface) {
            let limit = (LONGEST_SLIDE * grid.spacing().min_element() / seconds) as f32;
            avalanche::correct(
                columns,
                &self.partitions,
                packing,
                &tops,
                &self.density,
                &mut self.nodes,
                limit,
            );
        }
    }

    /// Whether the voxels around an outlet are filled. That is unknown, and so false, if the model has learned no packing.
    pub(crate) fn is_supplied(&self, outlet: &Region) -> bool {
        let Some(packing) = &self.model.header.packing else {
            return false;
        };
        let (mut present, mut packed) = (0.0, 0.0);
        for (voxel, _) in self.voxels_near(outlet).into_iter().filter(|near| !near.1) {
            let [least, _] = packing.densities[voxel];
            (present, packed) = (present + self.density[voxel].min(least), packed + least);
        }
        present > SUPPLIED * packed
    }

    /// The voxels in and around an outlet, each with whether its centre is inside.
    pub(crate) fn voxels_near(&self, outlet: &Region) -> Vec<(usize, bool)> {
        let grid = &self.model.grid;
        let reach = FEEDING_REACH * grid.spacing().min_element();
        let near = |voxel: usize| {
            let depth = outlet.depth(grid.centre(voxel) + self.lattice.shift);
            (depth > -reach).then_some((voxel, depth >= 0.0))
        };
        let candidates = self.lattice.voxels_in(grid, outlet.bounds().grown(reach));
        candidates.filter_map(near).collect()
    }
}

/// Gives each voxel the densities that it must keep, and returns the voxels that are buried. Only those must stay full.
fn bound_densities(
    voxels: &mut [Voxel],
    columns: &Columns,
    packing: &Packing,
    tops: &[Option<Top>],
    bulk_density: f32,
) -> Vec<usize> {
    let mut buried = Vec::new();
    for (column, top) in tops.iter().enumerate() {
        buried
            .extend((0..top.map_or(0, |top| top.layer)).map(|layer| columns.voxel(column, layer)));
    }
    for (voxel, [_, greatest]) in voxels.iter_mut().zip(&packing.densities) {
        voxel.greatest = greatest / bulk_density;
    }
    for &voxel in &buried {
        voxels[voxel].least = packing.densities[voxel][0] / bulk_density;
    }
    buried
}
