//! Merging in periodic cells, with cohesion and under a midpoint scheme.

use granule_geom::Cell;
use granule_world::{Emitter, Rate, Scheme};

use super::*;

const SIDE: f64 = 0.08;
const COLUMN: Region = Region::Box {
    min: DVec3::ZERO,
    max: dvec3(SIDE, SIDE, 0.12),
};

/// A periodic bed on a floor, with the settings, the material and the floor altered by `change`.
fn bed(change: impl Fn(&mut granule_world::Settings, &mut Material, &mut Body)) -> World {
    let usual = world(G, 0);
    let (mut settings, mut ore) = (*usual.settings(), usual.materials().materials()[ORE]);
    let mut floor = plane(DVec3::ZERO, DVec3::Z, ORE);
    settings.cell = Cell::new([Some((0.0, SIDE)), Some((0.0, SIDE)), None]).unwrap();
    change(&mut settings, &mut ore, &mut floor);
    let mut world = World::new(settings, MaterialTable::new(vec![ore], &[]).unwrap()).unwrap();
    world.add_body(floor).unwrap();
    world
        .fill(&Fill::new(
            COLUMN,
            300,
            Sizes::Uniform {
                min: 0.010,
                max: 0.013,
            },
            ORE,
        ))
        .unwrap();
    world
}

#[test]
fn a_merged_bed_rides_through_the_faces_and_bears_what_lands_on_either_side_of_them() {
    for scheme in [Scheme::Spook, Scheme::MoreauJean] {
        let [mut reduced, mut resolved] = Run::both(|| {
            let velocity = dvec3(0.1, -0.03, 0.0);
            let mut world = bed(|settings, _, floor| {
                (settings.scheme, floor.motion) = (
                    scheme,
                    Motion::Belt {
                        velocity: velocity.into(),
                    },
                )
            });
            let mut feed = Emitter::new(
                COLUMN,
                Rate::PerSecond(100.0.into()),
                Sizes::Single(0.011),
                ORE,
            );
            (feed.from, feed.until, feed.velocity) = (1.0, 2.0, velocity.into());
            world.add_emitter(feed).unwrap();
            world
        });
        assert_close(
            reduced.until(3.5).centre().z,
            resolved.until(3.5).centre().z,
            0.04,
        );
        assert!(reduced.level() > 0.99, "{}", reduced.level());
        let (cell, all) = (
            reduced.world.settings().cell,
            reduced.world.particles().collect::<Vec<_>>(),
        );
        for (index, a) in all.iter().enumerate() {
            assert!((0.0..=SIDE).contains(&a.position.x) && (0.0..=SIDE).contains(&a.position.y));
            assert!(
                all[..index]
                    .iter()
                    .all(|b| cell.shortest(a.position - b.position).length()
                        > 0.95 * (a.radius() + b.radius()))
            );
        }
    }
}

#[test]
fn a_cohesive_bed_merges_stays_merged_under_a_light_rain_and_weighs_what_it_should() {
    let mut run = Run::new(bed(|_, ore, _| ore.cohesion = 0.3), Settings::default());
    assert!(run.until(1.5).level() > 0.99, "{}", run.level());
    run.world
        .add_particle(Particle::new(dvec3(0.0, 0.04, 0.13), 0.01, ORE))
        .unwrap();
    let least = (301..400)
        .map(|step| run.until(f64::from(step) * STEP).level())
        .fold(1.0, f64::min);
    assert!(least > 0.7, "{least}");
    assert_close(-run.total_force().z, run.mass() * G, 1e-3);
}
