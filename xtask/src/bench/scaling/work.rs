//! The arithmetic and the memory traffic of a sweep, counted in `granule-mcp`'s `fast` module.
//!
//! The counts are of useful work, for a contact between two spheres with no cohesion. An addition, a product, a
//! quotient, a root, a minimum and a maximum are one operation each. Transposes, empty lanes and the passes between
//! sweeps are not counted, though their time is. Nor is the gathering and scattering of a contact's spheres, since
//! their block is in the first-level cache by then.

/// The work of one sweep for one contact or one sphere.
#[derive(Clone, Copy)]
pub struct Work {
    pub operations: f64,
    /// The bytes that are read, which are also the item's part of the working set.
    pub read: f64,
    /// The bytes that are written.
    pub written: f64,
}

/// The normal and friction rows: the sticking impulse, the bound on the normal impulse, the clip to the friction cone,
/// and the update of velocities. They read 14 numbers of four bytes, and write one impulse.
const SLIDING: Work = Work {
    operations: 61.0 + 1.0 + 13.0 + 56.0,
    read: 56.0,
    written: 12.0,
};

/// The rolling rows: the locking couple, its clip, and the update of spins. They read 9 numbers, and write one couple.
const ROLLING: Work = Work {
    operations: 43.0 + 13.0 + 25.0,
    read: 36.0,
    written: 12.0,
};

/// The extrapolation of a sphere's 8 numbers, which reads and writes both their current and their previous values.
const SPHERE: Work = Work {
    operations: 24.0,
    read: 64.0,
    written: 64.0,
};

impl Work {
    /// The work for one contact, with its share of the work for the spheres.
    pub fn of_contact(has_rolling: bool, spheres_per_contact: f64) -> Self {
        let sum = |part: fn(Self) -> f64| {
            part(SLIDING)
                + f64::from(has_rolling) * part(ROLLING)
                + spheres_per_contact * part(SPHERE)
        };
        Self {
            operations: sum(|work| work.operations),
            read: sum(|work| work.read),
            written: sum(|work| work.written),
        }
    }
}
