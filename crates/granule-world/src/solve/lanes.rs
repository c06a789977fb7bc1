//! The rows of sixteen contacts between particles at once, for the vectorised solver.
//!
//! What must be fetched lane by lane is fetched first. The arithmetic follows in plain loops over the lanes, which the
//! compiler vectorises. Contacts whose period the step resolves are left to be worked out one by one.

use fearless_simd::Simd;
use granule_collide::GeometryLanes;
use granule_contact::{ContactLaw, NormalLaw, Spring};
use granule_mcp::{ContactRows, Pair, WIDTH};

use super::problem::StepProblem;

type Lanes = [f64; WIDTH];

/// The laws of sixteen contacts.
struct Laws<'a> {
    each: [&'a ContactLaw; WIDTH],
    /// Whether all particles are of one material, so that only the first law need be read.
    is_one: bool,
}

impl Laws<'_> {
    /// One number of each lane's law.
    #[inline(always)]
    fn lanes(&self, number: impl Fn(&ContactLaw) -> f64) -> Lanes {
        let mut lanes = [number(self.each[0]); WIDTH];
        if !self.is_one {
            for (lane, law) in lanes.iter_mut().zip(self.each) {
                *lane = number(law);
            }
        }
        lanes
    }

    #[inline(always)]
    fn all(&self, test: impl Fn(Spring) -> bool) -> bool {
        let distinct = &self.each[..if self.is_one { 1 } else { WIDTH }];
        distinct.iter().all(|law| test(law.spring))
    }
}

impl StepProblem<'_> {
    /// Writes the rows of contacts between particles that have no cohesion. Returns a bit for each lane that must be
    /// written again by itself.
    #[inline(always)]
    pub(super) fn write_rows<S: Simd>(
        &self,
        simd: S,
        indices: &[u32; WIDTH],
        pairs: &[Pair; WIDTH],
        rows: &mut ContactRows,
    ) -> u16 {
        let (sorted, rules) = (&self.contacts.sorted, *self.contacts.search.rules());
        let sides = |lane: usize| {
            [
                pairs[lane].first(),
                pairs[lane].second().unwrap_or(usize::MAX),
            ]
        };
        let geometries = GeometryLanes::<WIDTH>::new(simd, rules, &sorted.particles, sides);
        let law = |lane: usize| (self.contacts).law(indices[lane] as usize, self.step.materials);
        let mut laws = Laws {
            each: [law(0); WIDTH],
            is_one: sorted.is_one_material,
        };
        if !laws.is_one {
            laws.each = std::array::from_fn(law);
        }
        (self.history).between_each(simd, pairs, &sorted.keys, &mut rows.guess);
        let (friction, rolling) = (
            laws.lanes(|law| law.friction),
            laws.lanes(|law| law.rolling),
        );
        let twisting = laws.lanes(|law| f64::from(u8::from(law.twisting)));
        for lane in 0..WIDTH {
            rows.friction[lane] = friction[lane] as f32;
            rows.rolling[lane] = (rolling[lane] * geometries.lane(lane).radius) as f32;
            rows.free_twist[lane] = 1.0 - twisting[lane] as f32;
            rows.radii[0][lane] = geometries.radii[0][lane] as f32;
            rows.radii[1][lane] = geometries.radii[1][lane] as f32;
        }
        rows.attraction = [0.0; WIDTH];

        let [resolved, rebounding] = if laws.all(|spring| matches!(spring, Spring::Linear(_))) {
            self.write_normal_rows(&geometries, &laws, Spring::Linear, pairs, rows)
        } else if laws.all(|spring| matches!(spring, Spring::Hertz(_))) {
            self.write_normal_rows(&geometries, &laws, Spring::Hertz, pairs, rows)
        } else {
            return u16::MAX;
        };
        rows.rebounds = rebounding;
        resolved
    }

    /// Writes the normal rows of contacts whose springs are all of one `kind`, and scales their first guesses. Returns
    /// a bit for each lane that the step resolves, and one for each that rebounds.
    #[inline(always)]
    fn write_normal_rows(
        &self,
        geometries: &GeometryLanes<WIDTH>,
        laws: &Laws,
        kind: impl Fn(f64) -> Spring,
        pairs: &[Pair; WIDTH],
        rows: &mut ContactRows,
    ) -> [u16; 2] {
        let constants = laws.lanes(|law| match law.spring {
            Spring::Linear(constant) | Spring::Hertz(constant) => constant,
            _ => 0.0,
        });
        let restitution = laws.lanes(|law| law.restitution);
        let damping = laws.lanes(|law| law.damping);
        let mut coordination = [0.0; WIDTH];
        for (own, &pair) in coordination.iter_mut().zip(pairs) {
            *own = self.contacts.sorted.coordination(pair);
        }
        let (integrator, mut shares) = (self.laws, [0.0; WIDTH]);
        let (per_longest, impulse_time) = (
            self.step.clock.longest.recip(),
            self.step.clock.impulse_time,
        );
        let [mut is_resolved, mut rebounds] = [[0; WIDTH]; 2];
        for lane in 0..WIDTH {
            let (geometry, spring) = (geometries.lane(lane), kind(constants[lane]));
            let last = ContactRows::get(&rows.guess[0], lane).as_dvec3();
            let law = NormalLaw::new(spring, restitution[lane], damping[lane], coordination[lane]);
            let last_force = last.dot(geometry.normal) * per_longest;
            let row = integrator.unresolved_row(&geometry, law, last_force);
            ContactRows::put(&mut rows.normal, lane, row.normal.as_vec3());
            (rows.target[lane], rows.compliance[lane]) = (row.target as f32, row.compliance as f32);
            rows.final_target[lane] = row.final_target as f32;
            rows.rigid_below[lane] = row.rigid_below as f32;
            shares[lane] = (row.guess_share * impulse_time * per_longest) as f32;
            rebounds[lane] = u64::from(row.rebounds);
            is_resolved[lane] = u64::from(integrator.resolves(&geometry, spring));
        }
        for row in rows.guess.as_flattened_mut() {
            for (guess, share) in row.iter_mut().zip(shares) {
                *guess *= share;
            }
        }
        let mut bits = [0; 2];
        for lane in 0..WIDTH {
            bits[0] |= is_resolved[lane] << lane;
            bits[1] |= rebounds[lane] << lane;
        }
        bits.map(|bits| bits as u16)
    }
}
