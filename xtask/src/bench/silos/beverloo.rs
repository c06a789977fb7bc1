//! Beverloo's law: a round outlet of diameter D passes C ρ √g (D - 1.5 d)^2.5, with ρ the bulk density.

use std::f32::consts::TAU;
use std::fs;

use anyhow::Result;
use glam::{Vec2, Vec3};

use super::{BEAD, Bed, GRAVITY};
use crate::bench::{Bench, Row};
use crate::results::Window;
use crate::statistics::PowerLaw;
use crate::stl;

/// The silo's diameter, as in `beverloo.ron`, in m.
const WIDTH: f64 = 0.3;
/// The outlets' diameters, in bead diameters. Narrower outlets clog.
const OUTLETS: [f64; 4] = [6.0, 8.0, 10.0, 12.0];
/// The time of steady flow, counted from the opening. At its end the widest outlet has left a bed about as deep as the
/// silo is wide.
const STEADY: Window = 0.3..=1.3;

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let job = bench.own_job("beverloo.ron");
    let settled = job.run()?;
    let density = Bed::of(&settled)?.bulk_density(WIDTH);
    let job = (job.starting_from(0, settled.file("final.csv"))).duration(*STEADY.end());

    let scratch = tempfile::tempdir()?;
    let floor = scratch.path().join("floor.stl");
    let job = job.set(&format!("bodies.floor.shape=Mesh(path: {floor:?})"));
    let mut rows = vec![Row::new("bulk density").granule(density, "kg/m³")];
    let mut flows = Vec::new();
    for beads in OUTLETS {
        let outlet = beads * BEAD;
        let triangles = annulus(0.5 * outlet as f32, 0.55 * WIDTH as f32);
        fs::write(&floor, stl::binary("floor", &triangles))?;
        let flow = job.run()?.mean("flow_outlet", &STEADY)?;
        rows.push(Row::new(format!("discharge rate, D = {beads} d")).granule(flow, "kg/s"));
        flows.push([outlet, flow]);
    }
    let [exponent, coefficient] = fit(&flows, density);
    rows.extend([
        Row::new("exponent against D - 1.5 d").between(exponent, "", [2.3, 2.7]),
        Row::new("C at an exponent of 2.5; experiments give 0.55 to 0.65").granule(coefficient, ""),
    ]);
    Ok(rows)
}

/// Fits points of `[outlet diameter, flow]`. Returns the best exponent, and the best C for an exponent of 2.5.
fn fit(flows: &[[f64; 2]], density: f64) -> [f64; 2] {
    let points = Vec::from_iter((flows.iter()).map(|&[outlet, flow]| [outlet - 1.5 * BEAD, flow]));
    let coefficient = PowerLaw::through(&points, 2.5).factor / (density * GRAVITY.sqrt());
    [PowerLaw::fit(&points).exponent, coefficient]
}

/// A flat ring about the z axis, between two radii.
fn annulus(inner: f32, outer: f32) -> Vec<[Vec3; 3]> {
    // The hole has 99.7% of the circle's area.
    const SIDES: u16 = 48;
    let spoke =
        |side: u16| Vec2::from_angle(TAU * f32::from(side % SIDES) / f32::from(SIDES)).extend(0.0);
    let sector = |side: u16| {
        let [first, second] = [spoke(side), spoke(side + 1)];
        [
            [inner * first, outer * first, outer * second],
            [inner * first, outer * second, inner * second],
        ]
    };
    (0..SIDES).flat_map(sector).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fit_recovers_the_law_and_tells_another_from_it() {
        let fit_to = |exponent: f64| {
            let flow =
                |beads: f64| 0.58 * 1500.0 * GRAVITY.sqrt() * ((beads - 1.5) * BEAD).powf(exponent);
            fit(&OUTLETS.map(|beads| [beads * BEAD, flow(beads)]), 1500.0)
        };
        let [exponent, coefficient] = fit_to(2.5);
        assert!((exponent - 2.5).abs() < 1e-9 && (coefficient - 0.58).abs() < 1e-9);
        assert!((fit_to(2.0)[0] - 2.0).abs() < 1e-9);
    }

    #[test]
    fn the_floor_has_the_area_of_a_ring() {
        let area = |[a, b, c]: [Vec3; 3]| 0.5 * (b - a).cross(c - a).z;
        let area: f32 = annulus(1.0, 3.0).into_iter().map(area).sum();
        assert!((area / (4.0 * TAU) - 0.997).abs() < 1e-3, "{area}");
    }
}
