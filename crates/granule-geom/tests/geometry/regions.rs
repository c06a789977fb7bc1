use glam::DVec3;
use granule_geom::Region;
use proptest::prelude::*;

use crate::{config, vector};

fn region() -> impl Strategy<Value = Region> {
    (vector(1.0), vector(1.0), 0.3..1.0, 0..3).prop_map(|(from, span, radius, kind)| {
        let to = from + span.abs() + 0.5;
        [
            Region::Box { min: from, max: to },
            Region::Sphere {
                centre: from,
                radius,
            },
            Region::Cylinder { from, to, radius },
        ][kind as usize]
    })
}

/// An even sample of the unit cube.
fn samples() -> impl Iterator<Item = DVec3> {
    (0..4000).map(|index| {
        (DVec3::new(0.819_172_513_4, 0.671_043_606_7, 0.549_700_477_9) * f64::from(index)).fract()
    })
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn points_are_uniform_and_whole_spheres_stay_inside(region in region()) {
        let inner = region.shrunk(0.1).unwrap();
        prop_assert!(samples().all(|unit| region.depth(inner.point_at(unit)) >= 0.1 - 1e-12));
        let share = samples().filter(|&unit| inner.contains(region.point_at(unit))).count() as f64 / 4000.0;
        prop_assert!((share - inner.volume() / region.volume()).abs() < 0.02);

        let bounds = region.bounds();
        let share = samples().filter(|&unit| region.contains(bounds.min + bounds.size() * unit)).count() as f64 / 4000.0;
        prop_assert!((share - region.volume() / bounds.size().element_product()).abs() < 0.02);
    }

    #[test]
    fn a_path_meets_a_region_if_one_of_its_points_is_inside(region in region(), start in vector(3.0), end in vector(3.0)) {
        let deepest = (0..=2000).map(|step| region.depth(start.lerp(end, f64::from(step) / 2000.0))).fold(f64::MIN, f64::max);
        prop_assume!(deepest.abs() > 0.01);
        prop_assert_eq!(region.meets(start, end), deepest > 0.0);
        prop_assert!((region.clamp(start).distance(start) + region.depth(start).min(0.0)).abs() < 1e-12);
    }
}

#[test]
fn a_region_one_particle_wide_holds_it() {
    let slot = Region::Box {
        min: DVec3::splat(0.1),
        max: DVec3::new(1.0, 0.1 + 0.013, 1.0),
    };
    assert!(slot.shrunk(0.0065).is_some());
    assert!(slot.shrunk(0.0066).is_none());
}
