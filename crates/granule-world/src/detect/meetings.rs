//! Sixteen [`Meeting`](super::meeting::Meeting)s at once, for the vectorised solver.
//!
//! What must be fetched lane by lane is fetched first. The arithmetic follows in plain loops over the lanes, which the
//! compiler vectorises. Impacts are few, and are left to be worked out one by one.

use fearless_simd::Simd;
use glam::DVec3;
use granule_contact::ContactLaw;
use granule_mcp::{ContactRows, Pair, WIDTH};

use super::grain::Columns;
use super::{Facing, Rules};
use crate::World;

pub(crate) type Lanes = [f64; WIDTH];

pub(crate) struct Meetings<'a> {
    pub laws: [&'a ContactLaw; WIDTH],
    /// Whether they are sure to be the same.
    pub is_one_law: bool,
    normal: [Lanes; 3],
    gap: Lanes,
    separating: Lanes,
    radius: Lanes,
    inverse_mass: Lanes,
    /// 1 where the contact may be an impact, so that its lane cannot be trusted.
    is_fast: [u64; WIDTH],
}

impl<'a> Meetings<'a> {
    /// The contacts with these indices and pairs, which are all between particles or all at walls. It also writes what every
    /// stage's rows share: all but the target, the compliance and the guess.
    #[inline(always)]
    pub fn new<S: Simd>(
        simd: S,
        world: &'a World,
        indices: &[u32; WIDTH],
        pairs: &[Pair; WIDTH],
        rows: &mut ContactRows,
    ) -> Self {
        let (contacts, grains) = (&world.contacts, &world.active.grains[..]);
        let (rules, zero) = (contacts.rules, [0.0; WIDTH]);
        let mut own = Self {
            laws: [world.law(indices[0] as usize); WIDTH],
            is_one_law: world.active.is_one_material
                && (indices[0] as usize) < contacts.first_wall(),
            normal: [zero; 3],
            gap: zero,
            separating: zero,
            radius: zero,
            inverse_mass: zero,
            is_fast: [0; WIDTH],
        };
        let firsts = Columns::<WIDTH>::new(
            simd,
            #[inline(always)]
            |lane| grains[pairs[lane].first()].vector(simd),
        );
        if pairs[0].second().is_some() {
            let seconds = Columns::<WIDTH>::new(
                simd,
                #[inline(always)]
                |lane| grains[pairs[lane].second().unwrap_or(usize::MAX)].vector(simd),
            );
            for lane in 0..WIDTH {
                let (first, second) = (firsts.lane(lane), seconds.lane(lane));
                let facing = rules.between(&first, &second);
                let (_, is_impact) = rules.impact(&facing, first.falls() - second.falls());
                own.set(lane, &facing, is_impact | rules.needs_aim(&facing));
                rows.radii[0][lane] = first.radius() as f32;
                rows.radii[1][lane] = second.radius() as f32;
            }
        } else {
            for (lane, &index) in indices.iter().enumerate() {
                let wall = &contacts.walls[index as usize - contacts.first_wall()];
                let (grain, surface) = (firsts.lane(lane), wall.surface);
                let facing = Rules::at_wall(&grain, wall.normal, wall.gap, surface.linear);
                own.set(lane, &facing, rules.impact(&facing, grain.falls()).1);
                ContactRows::put(&mut rows.surface[0], lane, surface.linear.as_vec3());
                ContactRows::put(&mut rows.surface[1], lane, surface.angular.as_vec3());
                rows.radii[0][lane] = grain.radius() as f32;
            }
        }

        if !own.is_one_law {
            for (law, &index) in own.laws.iter_mut().zip(indices) {
                *law = world.law(index as usize);
            }
        }
        let (friction, rolling) = (
            own.of_law(|law| law.friction),
            own.of_law(|law| law.rolling),
        );
        for lane in 0..WIDTH {
            ContactRows::put(&mut rows.normal, lane, own.facing(lane).normal.as_vec3());
            rows.friction[lane] = friction[lane] as f32;
            rows.rolling[lane] = (rolling[lane] * own.radius[lane]) as f32;
        }
        let twisting = own.of_law(|law| f64::from(u8::from(law.twisting)));
        for (free_twist, twisting) in rows.free_twist.iter_mut().zip(twisting) {
            *free_twist = 1.0 - twisting as f32;
        }
        rows.attraction = [0.0; WIDTH];
        own
    }

    /// One number of each lane's law.
    #[inline(always)]
    pub fn of_law(&self, number: impl Fn(&ContactLaw) -> f64) -> Lanes {
        let mut lanes = [number(self.laws[0]); WIDTH];
        if !self.is_one_law {
            for (lane, law) in lanes.iter_mut().zip(self.laws) {
                *lane = number(law);
            }
        }
        lanes
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, facing: &Facing, is_fast: bool) {
        let [x, y, z] = &mut self.normal;
        (x[lane], y[lane], z[lane]) = facing.normal.into();
        (self.gap[lane], self.separating[lane]) = (facing.gap, facing.separating);
        (self.radius[lane], self.inverse_mass[lane]) = (facing.radius, facing.inverse_mass);
        self.is_fast[lane] = u64::from(is_fast);
    }

    #[inline(always)]
    pub fn facing(&self, lane: usize) -> Facing {
        let [x, y, z] = &self.normal;
        Facing {
            normal: DVec3::new(x[lane], y[lane], z[lane]),
            gap: self.gap[lane],
            separating: self.separating[lane],
            radius: self.radius[lane],
            inverse_mass: self.inverse_mass[lane],
        }
    }

    /// The lanes that must be written again from a whole [`Meeting`](super::meeting::Meeting).
    #[inline(always)]
    pub fn fast_lanes(&self) -> impl Iterator<Item = usize> {
        let mut bits = (0..WIDTH).fold(0, |bits, lane| bits | self.is_fast[lane] << lane);
        std::iter::from_fn(move || {
            let lane = bits.trailing_zeros() as usize;
            bits &= bits.wrapping_sub(1);
            (lane < WIDTH).then_some(lane)
        })
    }
}
