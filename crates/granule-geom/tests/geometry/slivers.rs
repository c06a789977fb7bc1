//! Watertight meshes with detail finer than the distance at which vertices are usually merged.

use glam::{DVec2, DVec3};
use granule_geom::{GeomError, Mesh, Shape};

/// A block of 0.2 by 0.4 by 0.06 with a fin 0.1 long.
fn finned_block(thickness: f64) -> Vec<[DVec3; 3]> {
    let x = [0.0, 0.2, 0.3, 0.3, 0.2, 0.2, 0.0];
    let y = [0.0, 0.0, 0.0, thickness, thickness, 0.4, 0.4];
    let corner = |index: usize, z: f64| DVec2::new(x[index % 7], y[index % 7]).extend(z);
    let mut triangles = Vec::new();
    for side in 0..7 {
        // The two faces of the fin are split along the same diagonal, so that welding makes their triangles equal.
        let ends = if side == 3 { [4, 3] } else { [side, side + 1] };
        let [low, high] = [0.0, 0.06].map(|z| ends.map(|end| corner(end, z)));
        triangles.extend([[low[0], low[1], high[1]], [low[0], high[1], high[0]]]);
    }
    for face in [[0, 1, 4], [1, 2, 3], [1, 3, 4], [0, 4, 5], [0, 5, 6]] {
        triangles.extend([0.0, 0.06].map(|z| face.map(|index| corner(index, z))));
    }
    triangles
}

#[test]
fn a_thin_fin_does_not_open_a_mesh() {
    let solid = |triangles: &[_]| Shape::Mesh(Mesh::new(triangles).unwrap()).solid();
    for thickness in [3e-7, 5e-8, 1e-9, 1e-10] {
        let triangles = finned_block(thickness);
        let volume = 0.06 * (0.2 * 0.4 + 0.1 * thickness);
        assert!(
            (solid(&triangles).unwrap().mass / volume - 1.0).abs() < 1e-12,
            "{thickness}"
        );
        assert_eq!(solid(&triangles[1..]), Err(GeomError::NoVolume));
    }
}
