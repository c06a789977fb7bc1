//! Plots a sieve analysis on a logarithmic axis, beside a Rosin-Rammler curve.
//!
//!     cargo run -p granule-report --example sieve_curve > sieve.svg

use granule_report::{Mark, Plot, PlotError, to_svg};

/// Each sieve's opening in mm, and the share of the mass that passes it in %.
const SIEVES: [[f64; 2]; 5] = [
    [1.0, 5.0],
    [2.0, 11.0],
    [4.0, 31.0],
    [8.0, 62.0],
    [16.0, 95.0],
];

fn main() -> Result<(), PlotError> {
    let openings = (0..=20).map(|step| 2.0_f64.powf(f64::from(step) / 4.0));
    let curve =
        openings.map(|opening| [opening, 100.0 * (1.0 - (-(opening / 8.0).powf(1.5)).exp())]);
    let plot = Plot::new("Sizes of a gravel", "opening (mm)", "passing (%)")
        .logarithmic_x()
        .series(Mark::Line, "Rosin-Rammler", curve)
        .series(Mark::Dots, "sieves", SIEVES);
    println!("{}", to_svg(&[plot], 1)?);
    Ok(())
}
