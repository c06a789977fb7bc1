//! Noticing when a run leaves what its model was trained on.

use glam::DVec3;
use granule_world::stored;

use crate::Flow;

/// A voxel's density may leave its range in training by this share of the bulk density before it counts. A single
/// snapshot of a few particles scatters by as much about a sample's mean.
const MARGIN: f32 = 0.25;

/// A run draws a warning once this share of its material is amiss.
const NOTABLE: f64 = 0.03;

/// The flow at the grid's boundary counts from this share of the speed of the fastest material in training.
const BRISK: f64 = 0.02;

/// The greatest share of the material that was amiss in one way, and the time at which that first became notable.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Worst {
    share: f64,
    since: f64,
}

stored!(Worst { "share" => share, "since" => since });

impl Worst {
    fn note(&mut self, share: f64, time: f64) {
        if self.share < NOTABLE {
            self.since = time;
        }
        self.share = self.share.max(share);
    }
}

/// How far a run has left its model's training so far.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Coverage {
    /// Material in voxels that never held so much in training.
    surplus: Worst,
    /// Material that is missing from voxels which never held so little.
    shortage: Worst,
    /// Carried material that stands still outside the grid, although the flow reaches it.
    stranded: Worst,
}

stored!(Coverage { "surplus" => surplus, "shortage" => shortage, "stranded" => stranded });

impl Coverage {
    /// Judges the flow's latest prediction. Call it only while a control is on, since nothing moves otherwise.
    pub fn observe(&mut self, flow: &Flow, time: f64) {
        let header = &flow.model().header;
        let margin = MARGIN * header.bulk_density as f32;
        let (mut surplus, mut shortage, mut total) = (0.0, 0.0, 0.0);
        for (&density, &[least, most]) in flow.density.iter().zip(&header.density_ranges) {
            total += f64::from(density.max(least));
            if density > most + margin {
                surplus += f64::from(density - most);
            } else if density < least - margin {
                shortage += f64::from(least - density);
            }
        }
        if total > 0.0 {
            self.surplus.note(surplus / total, time);
            self.shortage.note(shortage / total, time);
        }

        if !flow.grains.is_empty() {
            let sampled = flow.grains.iter().step_by(flow.grains.len() / 256 + 1);
            let count = sampled.len() as f64;
            let stranded = sampled
                .filter(|grain| is_stranded(flow, grain.position))
                .count();
            self.stranded.note(stranded as f64 / count, time);
        }
    }

    /// The warnings so far. Each says what to change.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let texts = [
            (
                self.surplus,
                "lay where training never had so much, so its predicted flow may be wrong",
                "train on runs that are as full, and of the same shape",
            ),
            (
                self.shortage,
                "was missing from where training always had it, so the predicted flow may be wrong",
                "train on runs that start emptier or last longer",
            ),
            (
                self.stranded,
                "stood still outside the model's grid, although the flow reached it",
                "train with `fields` that cover all that moves",
            ),
        ];
        let notable = texts.into_iter().filter(|text| text.0.share >= NOTABLE);
        notable.map(|(Worst { share, since }, cause, fix)| {
            format!(
                "from {since:.2} s on, up to {:.0}% of the velocity field's material {cause}; {fix}",
                100.0 * share
            )
        })
    }
}

/// Whether a place is outside a fixed grid and the outlets, with the material flowing at the nearest point of the grid. A
/// grid that follows a tool is meant to leave material behind.
pub(crate) fn is_stranded(flow: &Flow, place: DVec3) -> bool {
    let (header, bounds) = (&flow.model().header, flow.lattice.bounds);
    if header.follows.is_some()
        || flow.lattice.site(place).is_some()
        || flow.outlets.iter().any(|outlet| outlet.0.contains(place))
    {
        return false;
    }
    let velocity = flow.velocity_at(place.clamp(bounds.min, bounds.max));
    velocity.unwrap_or(DVec3::ZERO).length() > BRISK * header.greatest_speed
}
