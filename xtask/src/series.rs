//! Tables of numbers over time.

use std::path::Path;

use anyhow::Result;
use glam::DVec2;

use crate::statistics::greatest;

/// The named columns of a CSV file, a row at a time.
pub fn read<const N: usize>(path: &Path, names: [&str; N]) -> Result<Vec<[f64; N]>> {
    let table = granule_io::read_columns(path, &names, &[])?;
    let row =
        |index: usize| names.map(|name| table.get(name).map_or(f64::NAN, |column| column[index]));
    Ok((0..table.lines().len()).map(row).collect())
}

/// The greatest distance between two tracks of `[time, x, z]`, at the times of `reference`. It is
/// not a number if `track` does not span those times.
pub fn greatest_distance(track: &[[f64; 3]], reference: &[[f64; 3]]) -> f64 {
    let distance = |&[time, x, z]: &[f64; 3]| interpolate(track, time).distance(DVec2::new(x, z));
    greatest(reference.iter().map(distance))
}

fn interpolate(track: &[[f64; 3]], time: f64) -> DVec2 {
    // A time that is a sum of steps may fall just short of the round number.
    const ROUNDING: f64 = 1e-6;
    let between = |&[[start, x0, z0], [end, x1, z1]]: &[[f64; 3]; 2]| {
        let share = (time - start) / (end - start);
        let is_inside = (-ROUNDING..=1.0 + ROUNDING).contains(&share);
        is_inside.then(|| DVec2::new(x0, z0).lerp(DVec2::new(x1, z1), share))
    };
    let found = track.array_windows().find_map(between);
    found.unwrap_or(DVec2::NAN)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRACK: [[f64; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 4.0, 0.0], [2.0, 4.0, 8.0]];

    #[test]
    fn tracks_are_compared_between_their_samples() {
        let reference = [[0.25, 1.0, 1.0], [1.5, 7.0, 8.0], [2.0, 4.0, 8.0]];
        assert_eq!(greatest_distance(&TRACK, &reference), 5.0);
    }

    #[test]
    fn a_track_that_ends_early_has_no_distance() {
        assert!(greatest_distance(&TRACK, &[[3.0, 4.0, 8.0], [1.0, 4.0, 0.0]]).is_nan());
    }
}
