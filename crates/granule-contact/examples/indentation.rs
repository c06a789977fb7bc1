//! The force with which a steel ball is pressed into a glass plate, from the two materials' moduli.

use granule_contact::{Material, MaterialError, MaterialTable, Stiffness};

/// Of the ball, in m.
const RADIUS: f64 = 0.005;

/// Young's modulus in Pa and Poisson's ratio, of steel and of glass.
const SOLIDS: [(f64, f64); 2] = [(2.1e11, 0.3), (7e10, 0.22)];

fn main() -> Result<(), MaterialError> {
    let materials =
        SOLIDS.map(|(young, poisson)| Material::new(Stiffness::Hertz { young, poisson }));
    let spring = MaterialTable::new(materials.to_vec(), &[])?
        .law(0, 1)
        .spring;

    let [steel, glass] = SOLIDS.map(|(young, poisson)| (1.0 - poisson * poisson) / young);
    for micrometres in [1.0_f64, 2.0, 5.0, 10.0] {
        let depth = micrometres * 1e-6;
        let force = spring.force(depth, RADIUS);
        let exact = 4.0 / 3.0 * RADIUS.sqrt() * depth.powf(1.5) / (steel + glass);
        println!("{micrometres:2} µm deep: {force:7.3} N, and by Hertz {exact:7.3} N");
        assert!((force / exact - 1.0).abs() < 1e-12);
    }
    Ok(())
}
