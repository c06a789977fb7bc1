//! Finding carried particles by place. The table is made again after each prediction, in one pass and with no sorting.

use glam::{DVec3, I64Vec3};
use granule_geom::Aabb;

use crate::Grain;

const END: u32 = u32::MAX;

/// A box that spans more cells than this is searched by looking at every particle.
const MOST_CELLS: f64 = 4096.0;

#[derive(Debug, Default)]
pub(crate) struct Nearby {
    /// The first grain of each bucket, and each grain's next.
    heads: Vec<u32>,
    next: Vec<u32>,
    per_cell: f64,
    /// How far from the place where it is filed a grain's surface may be.
    reach: f64,
    /// Around those places.
    pub bounds: Option<Aabb>,
}

impl Nearby {
    /// Files the grains where they are, which is where the coming `seconds` end.
    pub fn fill(&mut self, grains: &[Grain], seconds: f64) {
        let (radius, squared_speed) = grains.iter().fold((0.0f32, 0.0f32), |most, grain| {
            let squared = grain.velocity.length_squared();
            (
                if grain.radius > most.0 {
                    grain.radius
                } else {
                    most.0
                },
                if squared > most.1 { squared } else { most.1 },
            )
        });
        self.reach = f64::from(radius) + f64::from(squared_speed.sqrt()) * seconds;
        self.per_cell = (2.0 * self.reach + f64::from(radius)).recip();
        self.heads.clear();
        self.heads
            .resize((grains.len() / 2).next_power_of_two(), END);
        self.next.clear();
        for (index, grain) in (0..).zip(grains) {
            let bucket = self.bucket(self.cell(grain.position));
            self.next
                .push(std::mem::replace(&mut self.heads[bucket], index));
        }
        self.bounds = (!grains.is_empty())
            .then(|| Aabb::around(grains.iter().map(|grain| grain.position)).grown(self.reach));
    }

    #[inline(always)]
    fn cell(&self, point: DVec3) -> I64Vec3 {
        const OFFSET: f64 = (1u64 << 40) as f64;
        (point * self.per_cell + OFFSET).as_i64vec3()
    }

    #[inline(always)]
    fn bucket(&self, cell: I64Vec3) -> usize {
        let mixed = cell
            .x
            .wrapping_mul(73_856_093)
            .wrapping_add(cell.y.wrapping_mul(19_349_663))
            .wrapping_add(cell.z);
        mixed as usize & (self.heads.len() - 1)
    }

    /// Visits at least the grains that reach into a box during those seconds, some more than once.
    #[inline]
    pub fn visit(&self, bounds: Aabb, mut visit: impl FnMut(usize)) {
        let Some(all) = self.bounds else { return };
        let wider = bounds.grown(self.reach);
        let (low, high) = (
            self.cell(wider.min.max(all.min)),
            self.cell(wider.max.min(all.max)),
        );
        if (high.as_dvec3() - low.as_dvec3() + 1.0)
            .max(DVec3::ZERO)
            .element_product()
            > MOST_CELLS
        {
            return (0..self.next.len()).for_each(visit);
        }
        for x in low.x..=high.x {
            for y in low.y..=high.y {
                for z in low.z..=high.z {
                    let mut index = self.heads[self.bucket(I64Vec3::new(x, y, z))];
                    while index != END {
                        visit(index as usize);
                        index = self.next[index as usize];
                    }
                }
            }
        }
    }
}
