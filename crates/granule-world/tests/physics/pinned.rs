//! The bits of a run are pinned, so that a change which is meant to leave results alone is seen to.

use granule_mcp::{Backend, SimdLevel};
use granule_world::{Clump, Emitter, Goal, Joint, JointKind, Motor, Rate};

use super::*;

/// A bed of spheres, large enough to be shared among threads, with a driven paddle, a feed of clumps and a sink.
fn mixer(level: SimdLevel) -> World {
    let mut settings = Settings::new(STEP);
    (settings.adaptive, settings.solver.backend) = (true, Backend::Simd(level));
    let mut world = world_with(material(GLASS, 0.5, 0.5, 0.1), settings);
    let point = dvec3(0.08, 0.08, 0.02);
    let paddle = add_free(&mut world, block(point, dvec3(0.1, 0.01, 0.03)), |_| {});
    let mut hinge = Joint::new(
        paddle,
        JointKind::Hinge {
            point,
            axis: DVec3::Z,
        },
    );
    hinge.motor = Some(Motor::new(Goal::Speed(5.0.into())));
    world.add_joint(hinge).unwrap();
    fill_bin(
        &mut world,
        DVec3::ZERO,
        dvec3(0.16, 0.16, 0.15),
        1,
        2200,
        DIAMETER,
    );
    let ball = |centre: DVec3| Region::Sphere {
        centre,
        radius: 0.03,
    };
    world.add_sink(ball(DVec3::ZERO)).unwrap();
    let (above, rate) = (ball(dvec3(0.08, 0.08, 0.16)), Rate::PerSecond(100.0.into()));
    let mut feed = Emitter::new(above, rate, Sizes::Single(DIAMETER), 0);
    feed.clump = Some(Clump::new(&[(DVec3::ZERO, 1.0), (DVec3::X * 0.7, 1.0)]).unwrap());
    world.add_emitter(feed).unwrap();
    world
}

#[test]
fn a_run_has_the_recorded_bits_at_any_thread_count_and_simd_level() {
    let levels = SimdLevel::available();
    for (threads, level) in [
        (1, SimdLevel::best()),
        (2, levels[0]),
        (5, SimdLevel::best()),
    ] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let mut world = mixer(level);
        pool.unwrap().install(|| run(&mut world, 40.0 * STEP));
        let vectors = (world.particles()).flat_map(|own| [own.position, own.velocity, own.spin]);
        let numbers = (vectors.chain([world.joint(0).torque])).flat_map(|vector| vector.to_array());
        // This is Fowler, Noll and Vo's hash, over whole numbers in place of bytes.
        let hash = numbers.fold(0xcbf2_9ce4_8422_2325_u64, |hash, number| {
            (hash ^ number.to_bits()).wrapping_mul(0x100_0000_01b3)
        });
        assert!(world.emitted(0).count > 0 && world.drained(0).count > 0);
        assert_eq!(
            hash, 11_596_837_572_737_823_554,
            "on {threads} threads at {level:?}"
        );
    }
}
