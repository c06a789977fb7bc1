//! The pressure in a squeezed triangular lattice of discs, which is first shaken out of place and then relaxed.

use granule_quasistatic::{Minimiser, Packing, PackingError};

/// Discs along each side of the periodic cell. They are 1 apart, and their springs have a stiffness of 1.
const SIDE: u32 = 12;

fn main() -> Result<(), PackingError> {
    let row_height = 0.75_f64.sqrt();
    let shaken = Vec::from_iter((0..SIDE * SIDE).map(|disc| {
        let (column, row, phase) = (
            f64::from(disc % SIDE),
            f64::from(disc / SIDE),
            f64::from(disc * disc),
        );
        [
            column + row % 2.0 / 2.0 + 0.1 * phase.sin(),
            row * row_height + 0.1 * phase.cos(),
        ]
    }));
    let cell = [1.0, row_height].map(|spacing| spacing * f64::from(SIDE));

    for overlap in [0.01, 0.02, 0.05] {
        let radii = vec![(1.0 + overlap) / 2.0; shaken.len()];
        let mut packing = Packing::new(shaken.clone(), radii, cell);
        Minimiser::default().relax(&mut packing)?;
        let (pressure, exact) = (
            packing.state()?.stress.isotropic(),
            3.0_f64.sqrt() * overlap,
        );
        println!(
            "overlap {overlap}: pressure {pressure:.6}, and in the perfect lattice {exact:.6}"
        );
        assert!((pressure / exact - 1.0).abs() < 1e-6);
    }
    Ok(())
}
