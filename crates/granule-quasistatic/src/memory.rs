//! The memory that relaxing a packing takes, from the number of its neighbours and the sizes of their structures.

use std::f64::consts::PI;

use crate::contacts::{Contact, Pair};
use crate::hessian::Stiffness;
use crate::{Method, Minimiser};

impl Minimiser {
    /// An estimate of the most bytes that it takes to relax `count` particles in `D` dimensions and to measure their
    /// state, with the packing itself. They fill the share `fraction` of their room, and `radii` is a sample of theirs.
    pub fn peak_bytes<const D: usize>(&self, count: usize, fraction: f64, radii: &[f64]) -> f64 {
        let vector = size_of::<[f64; D]>() as f64;
        // Below jamming a packing may be compressed, or may settle under its weight.
        let fraction = fraction.max([0.84, 0.64][D - 2]);
        let pairs = |skin: f64| pairs_within::<D>(skin, fraction, radii);
        let touching = pairs(0.0).max(D as f64);
        // A search holds each particle as a sphere, in a tree and in order. Its pairs are gathered, sorted and given
        // their images.
        let search = |skin: f64| 56.0 + 88.0 + 12.0 + pairs(skin) * (16.0 + bytes::<Pair<D>>());
        let relaxing = match self.method {
            Method::Lbfgs => {
                // Each side of a pair has a lane of a `Row` in double precision, with a radius for Hertz's law. The
                // history is ten vectors in single precision, and the shifts two that are padded to a power of two.
                let skin = [0.6, 0.4][D - 2];
                let rows = 2.0 * (4.0 + vector + 24.0) + bytes::<Pair<D>>();
                // A pause copies most of the history, the shifts twice and the positions, with a pointer for each number
                // of the one that is being copied.
                let pausing = (3.5 + 3.0 + 2.0) * vector;
                (pairs(skin) * rows + pausing).max(search(skin)) + (5.0 + 3.0) * vector
            }
            Method::TrustRegion => {
                let contacts = 2.0 * bytes::<Contact<D>>() + bytes::<Stiffness<D>>();
                // The last pause and the next each hold the positions twice.
                search(0.3) + touching * contacts + (8.0 + 4.0) * vector
            }
        };
        // The state has each contact again as a bond, and the moduli have its stiffness.
        let each_contact = bytes::<Contact<D>>() + 56.0 + bytes::<Stiffness<D>>();
        let measuring = touching * each_contact + 6.0 * vector;
        count as f64 * (2.0 * (vector + 8.0) + relaxing.max(measuring))
    }
}

fn bytes<T>() -> f64 {
    size_of::<T>() as f64
}

/// The number of pairs for each particle whose gap is within `skin` mean diameters, if the centres lie at random.
fn pairs_within<const D: usize>(skin: f64, fraction: f64, radii: &[f64]) -> f64 {
    let ball = |radius: f64| [PI, 4.0 / 3.0 * PI][D - 2] * radius.powi(D as i32);
    let mean = |of: &dyn Fn(f64) -> f64| {
        radii.iter().map(|&radius| of(radius)).sum::<f64>() / radii.len() as f64
    };
    let gap = skin * 2.0 * mean(&|radius| radius);
    // No centre lies inside another particle, which matters where small ones surround large ones.
    let shell = |own: f64| mean(&|other| ball(own + other + gap) - ball((own - other).abs()));
    0.5 * fraction * mean(&shell) / mean(&ball)
}
