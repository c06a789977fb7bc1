//! The peak arithmetic rate and memory bandwidth of one core, with the widest vectors that it has.
//!
//! The figures mean something only in an optimised build, which `cargo xtask` is.

use std::hint::black_box;
use std::time::{Duration, Instant};

use fearless_simd::{Level, dispatch, prelude::*};

/// Independent chains of operations: enough to hide their latency, and few enough to stay in
/// sixteen registers with two constants.
const CHAINS: usize = 14;

/// The peak number of `f32` operations in a second. A multiply-add counts as two, fused or not.
pub fn arithmetic(is_fused: bool) -> f64 {
    dispatch!(Level::new(), simd => match is_fused {
        true => multiply_and_add::<_, true>(simd),
        false => multiply_and_add::<_, false>(simd),
    })
}

/// Bytes read and written in a second, in passes over a working set of this size. Like the sweep,
/// a pass writes back about half of what it reads.
pub fn bandwidth(bytes: usize) -> f64 {
    dispatch!(Level::new(), simd => read_and_write(simd, bytes))
}

#[inline(always)]
fn multiply_and_add<S: Simd, const FUSED: bool>(simd: S) -> f64 {
    const ROUNDS: usize = 100_000;
    // The chains tend to 2, so they neither overflow nor become subnormal.
    let [factor, term] = black_box([S::f32s::splat(simd, 0.5), S::f32s::splat(simd, 1.0)]);
    let mut timer = LapTimer::start();
    while timer.next_lap() {
        let mut chains = black_box([term; CHAINS]);
        for _ in 0..ROUNDS {
            for value in &mut chains {
                *value = match FUSED {
                    true => value.mul_add(factor, term),
                    false => *value * factor + term,
                };
            }
        }
        black_box(chains);
    }
    (2 * ROUNDS * CHAINS * S::f32s::LEN) as f64 / timer.best.as_secs_f64()
}

#[inline(always)]
fn read_and_write<S: Simd>(simd: S, bytes: usize) -> f64 {
    /// The number of vectors in a row. Even the narrowest vectors then fill a cache line, which is the unit of memory
    /// traffic.
    const ROW: usize = 4;
    /// A lap covers at least this many bytes, so that the clock can time it.
    const LAP: usize = 1 << 25;
    let pair = [[S::f32s::splat(simd, 1.0); ROW]; 2];
    let mut pairs = vec![pair; bytes.div_ceil(size_of_val(&pair))];
    let size = size_of_val(&pairs[..]);
    let passes = LAP.div_ceil(size);
    let mut timer = LapTimer::start();
    while timer.next_lap() {
        for _ in 0..passes {
            for [written, read] in black_box(&mut pairs[..]) {
                for (written, read) in written.iter_mut().zip(read) {
                    *written += *read;
                }
            }
        }
    }
    1.5 * (passes * size) as f64 / timer.best.as_secs_f64()
}

/// Times the laps of a loop, and keeps the shortest, since disturbances only ever slow a lap down.
struct LapTimer {
    start: Instant,
    lap_start: Option<Instant>,
    best: Duration,
}

impl LapTimer {
    const LENGTH: Duration = Duration::from_millis(300);

    fn start() -> Self {
        Self {
            start: Instant::now(),
            lap_start: None,
            best: Duration::MAX,
        }
    }

    /// Ends a lap, and says whether to run another.
    fn next_lap(&mut self) -> bool {
        let now = Instant::now();
        let Some(lap_start) = self.lap_start.replace(now) else {
            return true;
        };
        self.best = self.best.min(now - lap_start);
        now - self.start < Self::LENGTH
    }
}
