//! The sweep itself: the equations of `reference.rs` on a vector of contacts.
//!
//! There is no fused multiply-add and no approximate reciprocal here, as their bits differ between instruction sets.
//! Everything is inlined by force, because only code inside `vectorize` may use the wide instructions.

use fearless_simd::prelude::*;

use super::batch::{Batch, Group, Rolling, Row, Surface, WIDTH};
use super::lanes::Lanes;
use super::vectors::{Vectors, Window};
use super::{Part, Slot};
use crate::iteration::Progress;

/// What to do with each contact.
#[derive(Clone, Copy)]
pub(super) enum Pass {
    /// Apply the impulses that the solve starts from.
    Guess,
    /// Extrapolate from impulse number `current`, relax, and store the result as the other.
    Sweep { extrapolation: f32, current: usize },
}

pub(super) fn run<L: Lanes>(lanes: L, part: &mut Part, slots: &mut [Slot], pass: Pass) -> Progress {
    lanes.simd().vectorize(
        #[inline(always)]
        || {
            if let Pass::Sweep { extrapolation, .. } = pass {
                // Velocities are linear in the impulses, so both can be extrapolated on their own.
                let previous: &mut [f32] = bytemuck::cast_slice_mut(&mut part.previous);
                for (value, previous) in bytemuck::cast_slice_mut::<_, f32>(slots)
                    .iter_mut()
                    .zip(previous)
                {
                    (*value, *previous) = (*value + extrapolation * (*value - *previous), *value);
                }
            }
            // One sum for each lane of a batch keeps the order of additions the same at every width.
            let mut sums = [[0.0; WIDTH]; 2];
            let [inner, outer] = part.groups();
            match inner.rolling.is_empty() {
                true => run_group::<L, false, false>(lanes, inner, slots, pass, &mut sums),
                false => run_group::<L, false, true>(lanes, inner, slots, pass, &mut sums),
            }
            match outer.rolling.is_empty() {
                true => run_group::<L, true, false>(lanes, outer, slots, pass, &mut sums),
                false => run_group::<L, true, true>(lanes, outer, slots, pass, &mut sums),
            }
            let [change, size] = sums.map(|row| row.into_iter().map(f64::from).sum());
            Progress { change, size }
        },
    )
}

#[inline(always)]
fn run_group<L: Lanes, const BOUNDARY: bool, const ROLLING: bool>(
    lanes: L,
    group: &mut Group,
    slots: &mut [Slot],
    pass: Pass,
    sums: &mut [Row; 2],
) {
    for (number, batch) in group.batches.iter_mut().enumerate() {
        for start in (0..WIDTH).step_by(L::COUNT) {
            let window = Window { lanes, start };
            let rolling = if ROLLING {
                Some(&mut group.rolling[number])
            } else {
                None
            };
            let surface = if BOUNDARY {
                Some(&group.surfaces[number])
            } else {
                None
            };
            let mut sides = Sides::gather(window, batch, surface, slots);
            match pass {
                Pass::Guess => {
                    sides.push(window.load3(&batch.impulse[0]));
                    if let Some(rolling) = rolling {
                        sides.turn(
                            sides.levers(window, rolling),
                            window.load3(&rolling.couple[0]),
                        );
                    }
                }
                Pass::Sweep {
                    extrapolation,
                    current,
                } => {
                    relax(
                        window,
                        &mut sides,
                        batch,
                        rolling,
                        (extrapolation, current & 1),
                        sums,
                    );
                }
            }
            sides.scatter(window, batch, slots);
        }
    }
}

/// Solves each contact of the window with all others held (Servin and Wang, Eq. 2 to 4).
#[inline(always)]
fn relax<L: Lanes>(
    window: Window<L>,
    sides: &mut Sides<L>,
    batch: &mut Batch,
    rolling: Option<&mut Rolling>,
    (extrapolation, current): (f32, usize),
    [change_sum, size_sum]: &mut [Row; 2],
) {
    let Sides {
        first,
        second,
        normal,
        ..
    } = *sides;
    let one = window.splat(1.0);
    let pushing = first.inverse_mass + second.inverse_mass;
    let sliding = pushing + (first.inverse_rim_mass + second.inverse_rim_mass);
    let compliance = window.load(&batch.compliance);
    let old = window.extrapolate(&batch.impulse, current, extrapolation);

    let rims = if sides.boundary {
        first.rim
    } else {
        first.rim + second.rim
    };
    let velocity = first.velocity - second.velocity - rims.cross(normal);
    let old_load = old.dot(normal);
    let shortfall = window.load(&batch.target) - velocity.dot(normal) - compliance * old_load;
    let load = (old_load + shortfall / (pushing + compliance)).max(0.0);
    let sticking = old - velocity.scaled(one / sliding);
    let sticking = sticking - normal.scaled(sticking.dot(normal));
    let impulse = normal.scaled(load) + sticking.clipped(window.load(&batch.friction) * load);
    window.store3(&mut batch.impulse[current ^ 1], impulse);
    let step = impulse - old;
    sides.push(step);
    let mut change = pushing * step.dot(step);

    if let Some(rolling) = rolling {
        let levers @ [near, far] = sides.levers(window, rolling);
        let turning =
            first.inverse_rim_mass * (near * near) + second.inverse_rim_mass * (far * far);
        let old = window.extrapolate(&rolling.couple, current, extrapolation);
        let spin = sides.first.rim.scaled(near) - sides.second.rim.scaled(far);
        let locking = old - spin.scaled(one / turning);
        let locking =
            locking - normal.scaled(locking.dot(normal) * window.load(&rolling.free_twist));
        let couple = locking.clipped(window.load(&rolling.limit) * load);
        window.store3(&mut rolling.couple[current ^ 1], couple);
        let step = couple - old;
        sides.turn(levers, step);
        change += turning * step.dot(step);
    }
    window.store(change_sum, window.load(change_sum) + change);
    window.store(
        size_sum,
        window.load(size_sum) + pushing * impulse.dot(impulse),
    );
}

/// One side of each contact. See [`Slot`].
#[derive(Clone, Copy)]
struct Side<L: Lanes> {
    velocity: Vectors<L>,
    rim: Vectors<L>,
    inverse_mass: L::Vector,
    inverse_rim_mass: L::Vector,
}

impl<L: Lanes> Side<L> {
    #[inline(always)]
    fn gather(window: Window<L>, slots: &[Slot], indices: &[u32; WIDTH]) -> Self {
        let [x, y, z, rim_x, rim_y, rim_z, inverse_mass, inverse_rim_mass] = window
            .lanes
            .gather(slots, &indices[window.start..][..L::COUNT]);
        Self {
            velocity: Vectors(x, y, z),
            rim: Vectors(rim_x, rim_y, rim_z),
            inverse_mass,
            inverse_rim_mass,
        }
    }

    #[inline(always)]
    fn scatter(self, window: Window<L>, slots: &mut [Slot], indices: &[u32; WIDTH]) {
        let Self {
            velocity: Vectors(x, y, z),
            rim,
            inverse_mass,
            inverse_rim_mass,
        } = self;
        let columns = [x, y, z, rim.0, rim.1, rim.2, inverse_mass, inverse_rim_mass];
        window
            .lanes
            .scatter(slots, &indices[window.start..][..L::COUNT], columns);
    }
}

#[derive(Clone, Copy)]
struct Sides<L: Lanes> {
    first: Side<L>,
    second: Side<L>,
    normal: Vectors<L>,
    /// Whether the second side is a boundary. It is a constant once inlined.
    boundary: bool,
}

impl<L: Lanes> Sides<L> {
    #[inline(always)]
    fn gather(window: Window<L>, batch: &Batch, surface: Option<&Surface>, slots: &[Slot]) -> Self {
        let zero = window.splat(0.0);
        let second = match surface {
            None => Side::gather(window, slots, &batch.sides[1]),
            Some(Surface([velocity, rim])) => Side {
                velocity: window.load3(velocity),
                rim: window.load3(rim),
                inverse_mass: zero,
                inverse_rim_mass: zero,
            },
        };
        let first = Side::gather(window, slots, &batch.sides[0]);
        Self {
            first,
            second,
            normal: window.load3(&batch.normal),
            boundary: surface.is_some(),
        }
    }

    #[inline(always)]
    fn scatter(self, window: Window<L>, batch: &Batch, slots: &mut [Slot]) {
        self.first.scatter(window, slots, &batch.sides[0]);
        if !self.boundary {
            self.second.scatter(window, slots, &batch.sides[1]);
        }
    }

    /// Applies an impulse at the contact point.
    #[inline(always)]
    fn push(&mut self, impulse: Vectors<L>) {
        let Self {
            first,
            second,
            normal,
            boundary,
        } = self;
        let turning = impulse.cross(*normal);
        first.velocity = first.velocity + impulse.scaled(first.inverse_mass);
        first.rim = first.rim + turning.scaled(first.inverse_rim_mass);
        if !*boundary {
            second.velocity = second.velocity - impulse.scaled(second.inverse_mass);
            second.rim = second.rim + turning.scaled(second.inverse_rim_mass);
        }
    }

    /// What turns each side's `rim` into its spin times `r*`.
    #[inline(always)]
    fn levers(&self, window: Window<L>, rolling: &Rolling) -> [L::Vector; 2] {
        let (one, near) = (window.splat(1.0), window.load(&rolling.lever));
        if self.boundary {
            [one, one]
        } else {
            [near, one - near]
        }
    }

    /// Applies a couple.
    #[inline(always)]
    fn turn(&mut self, [near, far]: [L::Vector; 2], couple: Vectors<L>) {
        let Self { first, second, .. } = self;
        first.rim = first.rim + couple.scaled(first.inverse_rim_mass * near);
        second.rim = second.rim - couple.scaled(second.inverse_rim_mass * far);
    }
}
