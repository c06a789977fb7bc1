//! A world and its aggregates go on from a saved state with the same bits.

use granule_geom::Cell;
use granule_world::{
    Clump, Emitter, Free, Goal, Joint, JointKind, Motor, Rate, Scheme, State, StateError,
    conformance,
};

use super::*;

/// A bed, a feed of spheres and one of clumps, a belt that leads to a sink, a loose block, and a tray that a motor lifts.
fn works(scheme: Scheme, cell: Cell) -> World {
    let plain = world(G, 3);
    let mut settings = *plain.settings();
    (settings.scheme, settings.cell) = (scheme, cell);
    let mut world = World::new(settings, plain.materials().clone()).unwrap();
    let corners = |x: [f64; 2], z: [f64; 2]| (dvec3(x[0], 0.0, z[0]), dvec3(x[1], 0.06, z[1]));
    let region = |(min, max)| Region::Box { min, max };
    let block = |(min, max), motion| {
        let mut body = Body::new(Shape::Box { min, max }, ORE);
        body.motion = motion;
        body
    };
    let velocity = (DVec3::X * 0.05).into();
    for body in [
        block(corners([-0.1, 0.1], [-0.02, 0.0]), Motion::Fixed),
        block(corners([0.1, 0.3], [-0.02, 0.0]), Motion::Belt { velocity }),
        block(
            corners([0.4, 0.5], [-0.02, 0.0]),
            Motion::Free(Free::default()),
        ),
        block(
            corners([-0.09, -0.06], [0.0, 0.02]),
            Motion::Free(Free::default()),
        ),
    ] {
        world.add_body(body).unwrap();
    }
    let mut lift = Joint::new(2, JointKind::Slider { axis: DVec3::Z });
    lift.motor = Some(Motor::new(Goal::Speed(0.02.into())));
    world.add_joint(lift).unwrap();
    world
        .add_sink(region(corners([0.22, 0.3], [0.0, 0.1])))
        .unwrap();
    let sizes = || Sizes::Uniform {
        min: 0.008,
        max: 0.012,
    };
    for x in [0.0, 0.14, 0.41] {
        let fill = Fill::new(
            region(corners([x, x + 0.07], [0.0, 0.025])),
            50,
            sizes(),
            ORE,
        );
        world.fill(&fill).unwrap();
    }
    let pair = Clump::new(&[(DVec3::ZERO, 1.0), (DVec3::X * 0.6, 0.8)]).unwrap();
    for (x, rate, clump) in [(0.01, 12.0, None), (0.18, 5.0, Some(pair))] {
        let place = region(corners([x, x + 0.04], [0.05, 0.08]));
        let mut emitter = Emitter::new(place, Rate::PerSecond(rate.into()), sizes(), ORE);
        emitter.clump = clump;
        world.add_emitter(emitter).unwrap();
    }
    world
}

fn thriftless() -> Settings {
    let mut settings = Settings::default();
    settings.economise = false;
    settings
}

impl Run {
    pub(crate) fn saved(&self) -> State {
        let mut state = State::default();
        self.world.save(&mut state);
        (self.aggregates.iter()).for_each(|aggregates| aggregates.save(&mut state));
        state
    }

    pub(crate) fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.world.restore(state)?;
        (self.aggregates.iter_mut())
            .try_for_each(|aggregates| aggregates.restore(state, &self.world))
    }
}

#[test]
fn they_conform_through_whole_steps_among_machines() {
    for scheme in [Scheme::Spook, Scheme::MoreauJean] {
        let aggregates = || Aggregates::new(thriftless()).unwrap();
        let make = || (works(scheme, Cell::default()), aggregates());
        let (world, aggregates) = conformance::check(make, 240).unwrap();
        assert!(aggregates.level(&world) > 0.2);
    }
}

#[test]
fn free_aggregates_conform_as_they_tumble_on_a_floor() {
    let make = || {
        let (mut world, normal) = (world(G, 0), dvec3(0.3, 0.2, 1.0).normalize());
        world
            .add_body(plane(normal * -0.05, normal, SLICK))
            .unwrap();
        add_block(&mut world, 0.00999);
        (world, Aggregates::new(merge_everything()).unwrap())
    };
    let (world, aggregates) = conformance::check(make, 60).unwrap();
    assert!(aggregates.level(&world) > 0.9);
}

#[test]
fn a_run_that_is_restored_every_few_steps_keeps_the_same_bits() {
    let strip = Cell::new([None, Some((0.0, 0.06)), None]).unwrap();
    for (scheme, cell, settings) in [
        (Scheme::Spook, Cell::OPEN, None),
        (Scheme::Staggered, strip, None),
        (Scheme::Spook, Cell::OPEN, Some(Settings::default())),
        (Scheme::Spook, Cell::OPEN, Some(thriftless())),
        (Scheme::MoreauJean, strip, Some(thriftless())),
    ] {
        let make = || Run {
            world: works(scheme, cell),
            aggregates: settings
                .clone()
                .map(|settings| Aggregates::new(settings).unwrap()),
        };
        let (mut steady, mut stopped, mut level) = (make(), make(), 0.0);
        for stop in 0..60 {
            let state = stopped.saved();
            stopped = make();
            stopped.restore(&state).unwrap();
            let time = steady.world.time() + STEP * f64::from(1 + stop * stop % 7);
            let [first, second] = [&mut steady, &mut stopped].map(|run| run.until(time));
            assert!(
                first.world.particles().eq(second.world.particles()),
                "{scheme:?} at {time} s"
            );
            assert_eq!(first.total_force(), second.total_force());
            assert_eq!(first.world.joint(0), second.world.joint(0));
            level = first.level().max(level);
        }
        assert!(steady.world.drained(0).count > 0 && steady.world.emitted(1).count > 0);
        assert_eq!(level > 0.25, settings.is_some(), "{level}");
    }
}

#[test]
fn a_state_that_is_at_odds_with_itself_is_refused_or_harmless() {
    let mut run = Run::new(works(Scheme::Spook, Cell::OPEN), thriftless());
    let state = run.until(0.6).saved();
    let changed = |name: &str, change: &dyn Fn(&mut Vec<u8>)| {
        State::from_iter(state.arrays().map(|(other, bytes)| {
            let mut bytes = bytes.to_vec();
            if other == name {
                change(&mut bytes);
            }
            (other.to_owned(), bytes)
        }))
    };
    for (name, bytes) in state.arrays() {
        assert!(
            run.restore(&changed(name, &|bytes| bytes.push(0))).is_err(),
            "{name}"
        );
        // These make an index point at a neighbour, and far beyond the end.
        for (place, bit) in [(0, 1), (1, 64)].into_iter().take(bytes.len()) {
            if run
                .restore(&changed(name, &|bytes| bytes[place] ^= bit))
                .is_ok()
            {
                // A step may refuse too, but it must not panic.
                let aggregates = run.aggregates.as_mut().unwrap();
                let _ = (0..3).try_for_each(|_| run.world.step(aggregates).map(drop));
            }
        }
    }
    assert_eq!(
        run.restore(&State::default()).unwrap_err().name,
        "world.steps"
    );
}
