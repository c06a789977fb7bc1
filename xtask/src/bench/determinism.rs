//! Whether a run writes the same bytes at every thread count and SIMD level.

use anyhow::{Result, ensure};

use super::{Bench, Row};

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let job = || bench.job("collapse.ron");
    let at_level = |level: &'static str| {
        let run = job().simd(level).run()?;
        let used: String = run.summary("/simd")?;
        ensure!(used == level, "GRANULE_SIMD={level} ran as {used}");
        Ok(run)
    };
    let reference = at_level("portable")?;

    let mut rows = Vec::new();
    for threads in [1, 2, 5] {
        let run = job().threads(threads).run()?;
        let level: String = run.summary("/simd")?;
        let measure = format!("--threads {threads} ({level}) against portable on 1");
        rows.push(Row::same_bytes(measure, run.same_bytes(&reference)?));
    }
    for level in levels() {
        let same = at_level(level)?.same_bytes(&reference)?;
        rows.push(Row::same_bytes(format!("{level} against portable"), same));
    }
    Ok(rows)
}

/// The SIMD levels that this processor has, besides the portable one.
fn levels() -> impl Iterator<Item = &'static str> {
    let levels = [
        ("neon", cfg!(target_arch = "aarch64")),
        #[cfg(target_arch = "x86_64")]
        ("avx2", is_x86_feature_detected!("avx2")),
        // The solver uses the AVX-512 of Ice Lake and later processors, which is recognised by VBMI2.
        #[cfg(target_arch = "x86_64")]
        ("avx512", is_x86_feature_detected!("avx512vbmi2")),
    ];
    (levels.into_iter()).filter_map(|(name, present)| present.then_some(name))
}
