//! The mass, centre and inertia of a solid that is known only by its triangles, as a part from a CAD program is.

use granule_geom::glam::{DVec3, dvec3};
use granule_geom::{GeomError, Mesh, Shape};

/// A square pyramid of steel, in m and kg/m³.
const SIDE: f64 = 0.2;
const HEIGHT: f64 = 0.3;
const DENSITY: f64 = 7850.0;

fn main() -> Result<(), GeomError> {
    let base =
        [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)].map(|(x, y)| dvec3(x, y, 0.0) * SIDE);
    let mut triangles = vec![[base[0], base[2], base[1]], [base[0], base[3], base[2]]];
    triangles.extend((0..4).map(|edge| [base[edge], base[(edge + 1) % 4], DVec3::Z * HEIGHT]));

    // A solid comes with a density of 1, so its mass is its volume.
    let solid = Shape::Mesh(Mesh::new(&triangles)?).solid()?;
    let steel = solid.with_mass(DENSITY * solid.mass);

    let mass = DENSITY * SIDE * SIDE * HEIGHT / 3.0;
    for (name, found, exact) in [
        ("mass, kg", steel.mass, mass),
        ("height of the centre, m", steel.centre.z, HEIGHT / 4.0),
        (
            "inertia about z, kg m²",
            steel.inertia.z_axis.z,
            mass * SIDE * SIDE / 10.0,
        ),
    ] {
        println!("{name}: {found:.5}, and exactly {exact:.5}");
        assert!((found / exact - 1.0).abs() < 1e-12);
    }
    Ok(())
}
