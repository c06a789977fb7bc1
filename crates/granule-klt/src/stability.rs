//! What limits the step: the fastest vibration, and collisions.

use glam::DVec3;
use granule_geom::Aabb;

use crate::equations::Equations;
use crate::fast::{Lanes, flat, flat_mut};
use crate::pairs::{NEAREST, all_near, connected};
use crate::unknowns::{Unknowns, add, scale};

/// The iterations of Lanczos's method. With this many it falls short of a lattice's highest eigenvalue by about 0.1%.
const ITERATIONS: usize = 48;

/// The displacement over which stiffness is measured, in spacings. A much smaller one would mistake the jump of a
/// force at its cutoff for a stiff spring.
const PROBE: f64 = 1e-3;

/// Where particles collide, a step lasts at most this many radians of a pair's vibration, and closes at most this many
/// spacings. A collision then keeps its energy to about 1%.
const COLLISION_RADIANS: f64 = 0.12;
const COLLISION_TRAVEL: f64 = 0.02;

/// The longest step for a body in several parts, whose free particles may strike each other. A body in one part only
/// vibrates, and has no such limit.
pub(crate) fn collision_step(unknowns: &Unknowns) -> f64 {
    let (body, pairs) = (&unknowns.body, &unknowns.pairs);
    let (rest, free) = (&unknowns.rest, &unknowns.free);
    let nearest = || all_near(rest, NEAREST * pairs.spacing);
    let is_whole = || connected(&nearest(), vec![true; rest.len()]).len() == 1;
    if free.is_empty() || pairs.potential.cutoff().is_none() || is_whole() {
        return f64::INFINITY;
    }
    let lightest =
        (free.iter().map(|&particle| body.masses[particle as usize])).fold(f64::INFINITY, f64::min);
    let spread = |vectors: &[DVec3]| Aabb::around(vectors.iter().copied()).size();
    let fallen = (2.0 * body.gravity.abs().dot(spread(rest))).sqrt();
    let drives = (body.supports.iter()).map(|support| support.drive.greatest_speed());
    let speed = spread(&body.velocities).length().hypot(fallen) + 2.0 * drives.fold(0.0, f64::max);
    (COLLISION_RADIANS / (2.0 * pairs.stiffness().abs() / lightest).sqrt())
        .min(COLLISION_TRAVEL * pairs.spacing / speed)
}

/// `M⁻¹K direction` at a state, by a central difference.
pub(crate) fn stiffness_along(
    equations: &mut Equations,
    state: &[Lanes],
    direction: &[Lanes],
) -> Vec<Lanes> {
    let size = PROBE / equations.unknowns.longest_move(direction);
    let [mut before, after] = [-size, size].map(|size| {
        let (mut moved, mut found) = (state.to_vec(), state.to_vec());
        add(&mut moved, size, direction);
        equations.accelerate(&moved, 0.0, &mut found);
        found
    });
    add(&mut before, -1.0, &after);
    scale(&mut before, 0.5 / size);
    before
}

/// The highest natural frequency at rest, in rad/s, with the first `held` [`Lanes`] of the state held still.
pub(crate) fn highest_frequency(equations: &mut Equations, held: usize) -> f64 {
    let rest = equations.unknowns.zeros();
    let (mut vector, mut previous) = (rest.clone(), rest.clone());
    let masses = flat(&equations.unknowns.masses);
    for (index, (value, mass)) in flat_mut(&mut vector).iter_mut().zip(masses).enumerate() {
        // Any start will do that has no pattern in common with a lattice.
        *value = if *mass > 0.0 {
            libm::sin((index * index + 1) as f64) / mass.sqrt()
        } else {
            0.0
        };
    }
    vector[..held].fill(Lanes::ZERO);
    let (mut rows, mut length) = (Vec::new(), equations.unknowns.dot(&vector, &vector).sqrt());
    let negligible = |rows: &[[f64; 2]]| rows.first().map_or(0.0, |row| 1e-6 * row[0].abs());
    while rows.len() < ITERATIONS && length > negligible(&rows) {
        scale(&mut vector, length.recip());
        let mut next = stiffness_along(equations, &rest, &vector);
        next[..held].fill(Lanes::ZERO);
        let diagonal = equations.unknowns.dot(&next, &vector);
        let beside = if rows.is_empty() { 0.0 } else { length };
        add(&mut next, -diagonal, &vector);
        add(&mut next, -beside, &previous);
        rows.push([diagonal, beside]);
        length = equations.unknowns.dot(&next, &next).sqrt();
        previous = std::mem::replace(&mut vector, next);
    }
    greatest_eigenvalue(&rows).sqrt()
}

/// The greatest eigenvalue of a symmetric tridiagonal matrix, or zero if none is positive, by bisection on Sturm's
/// sequence. Each row gives its diagonal entry and the one before it.
fn greatest_eigenvalue(rows: &[[f64; 2]]) -> f64 {
    let sizes = rows.as_flattened().iter().map(|entry| 2.0 * entry.abs());
    let (mut low, mut high) = (0.0, sizes.sum::<f64>());
    for _ in 0..64 {
        let (middle, mut pivot) = (0.5 * (low + high), 1.0);
        let is_above_all = rows.iter().all(|[diagonal, beside]| {
            pivot = middle - diagonal - beside * beside / pivot;
            pivot > 0.0
        });
        *(if is_above_all { &mut high } else { &mut low }) = middle;
    }
    low
}
