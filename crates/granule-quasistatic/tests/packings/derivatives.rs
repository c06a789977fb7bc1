//! Energy, stress, gradient and Hessian.

use super::*;

fn check<const D: usize>(seed: u64, spring: Spring, has_walls: bool) {
    let mut packing = Packing::<D>::random(150, 0.6, 1.5, seed).unwrap();
    packing.spring = spring;
    if has_walls {
        (packing.periodic[D - 1], packing.weight[D - 1]) = (false, -2.0);
    }
    let way = Packing::<D>::random(150, 0.5, 1.0, seed + 1)
        .unwrap()
        .positions;
    let moved = |by: f64| {
        let mut moved = packing.clone();
        moved
            .positions
            .as_flattened_mut()
            .iter_mut()
            .zip(way.as_flattened())
            .for_each(|(x, way)| *x += by * way);
        moved
    };
    let dot = |a: &[[f64; D]], b: &[[f64; D]]| {
        a.as_flattened()
            .iter()
            .zip(b.as_flattened())
            .map(|(a, b)| a * b)
            .sum::<f64>()
    };
    let (step, gradient) = (1e-7, packing.gradient().unwrap());
    let slope =
        (moved(step).state().unwrap().energy - moved(-step).state().unwrap().energy) / (2.0 * step);
    assert!((slope - dot(&gradient, &way)).abs() < 1e-6 * dot(&gradient, &gradient).sqrt());

    let (product, [ahead, behind]) = (
        packing.hessian_times(&way).unwrap(),
        [step, -step].map(|by| moved(by).gradient().unwrap()),
    );
    for index in 0..150 * D {
        let change = (ahead.as_flattened()[index] - behind.as_flattened()[index]) / (2.0 * step);
        assert!(
            (change - product.as_flattened()[index]).abs() < 1e-6 * dot(&product, &product).sqrt()
        );
    }

    if !has_walls {
        let [larger, smaller] = [step, -step].map(|strain| {
            let mut strained = packing.clone();
            strained
                .deform(std::array::from_fn(|axis| strain * f64::from(axis == 0)))
                .unwrap();
            strained.state().unwrap().energy
        });
        assert_close(
            (smaller - larger) / (2.0 * step),
            packing.state().unwrap().stress.0[0][0],
            1e-6,
        );
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn gradient_hessian_and_stress_match_finite_differences(seed in 0..1000u64, spring in 0..2usize, has_walls: bool) {
        check::<2>(seed, SPRINGS[spring], has_walls);
        check::<3>(seed, SPRINGS[spring], has_walls);
    }
}

#[test]
fn a_triangular_lattice_has_its_closed_forms() {
    let (packing, root_three) = (crystal(0.01), 3f64.sqrt());
    let (state, moduli) = (packing.state().unwrap(), packing.moduli().unwrap());
    assert_close(state.energy, 108.0 * 0.5 * 1e-4, 1e-10);
    assert_close(state.stress.isotropic(), root_three * 0.01, 1e-10);
    assert_close(state.fabric.isotropic(), 3.0 * packing.fraction(), 1e-10);
    assert!(state.stress.deviatoric() < 1e-14 && state.fabric.deviatoric() < 1e-12);
    assert_eq!((state.coordination, state.rattlers), (6.0, 0.0));
    assert_close(moduli.bulk, 0.5 * root_three * 1.01, 1e-9);
    assert_close(moduli.pure_shear, 0.25 * root_three * 0.97, 1e-9);
    assert_close(moduli.simple_shear, moduli.pure_shear, 1e-9);
}
