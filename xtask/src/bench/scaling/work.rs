//! The arithmetic and the memory traffic of a sweep, counted in `granule-mcp`'s `fast` module.
//!
//! The counts are of useful work, for a contact between two spheres with no cohesion. An addition,
//! a product, a quotient, a root, a minimum and a maximum are one operation each. Transposes, empty
//! lanes and the passes between sweeps count for nothing, though their time does. Nor do the
//! spheres that a contact gathers and scatters, as their block is in the first-level cache by then.

/// What a sweep does for one item.
#[derive(Clone, Copy)]
pub struct Work {
    pub operations: f64,
    /// Bytes. They are also the item's part of the working set.
    pub read: f64,
    /// Bytes.
    pub written: f64,
}

/// The kernel's `stick`, `repel`, `clip` and `accept`. They read a `Batch`'s 14 numbers of four
/// bytes, and write one impulse.
const SLIDING: Work = Work {
    operations: 61.0 + 1.0 + 13.0 + 56.0,
    read: 56.0,
    written: 12.0,
};

/// Its `lock`, `clip` and `accept_couple`. They read a `Rolling`'s 9 numbers, and write one couple.
const ROLLING: Work = Work {
    operations: 43.0 + 13.0 + 25.0,
    read: 36.0,
    written: 12.0,
};

/// The extrapolation of a sphere's 8 numbers, which reads and writes its `Slot` and the previous one.
const SPHERE: Work = Work {
    operations: 24.0,
    read: 64.0,
    written: 64.0,
};

impl Work {
    /// For one contact, with its share of the spheres.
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
