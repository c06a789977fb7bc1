//! The rules of the seam, for reductions that share a run.

use granule_mcp::{Image, Subspace, Twist};
use granule_world::{Reduction, Reductions, Seam, State, StateError, StepError, stored};

use super::*;

/// Parks every particle that it may, or with `grabs` the first whether it may or not.
#[derive(Default)]
struct Parker {
    parked: Vec<u32>,
    territory: Option<Region>,
    grabs: bool,
    saves_nothing: bool,
}

stored!(Parker { "parked" => parked } or Parker::default());

impl Subspace for Parker {
    fn image(&self, element: u32) -> Image {
        match self.parked.contains(&element) {
            true => Image::Prescribed(Twist::ZERO),
            false => Image::Own,
        }
    }
}

impl Reduction for Parker {
    fn subspace(&self) -> &impl Subspace {
        self
    }

    fn coarsen(&mut self, world: &mut Seam) {
        let free = world.free_particles().map(Particle::element);
        let mut chosen = Vec::from_iter(free.filter(|&element| world.may_park(element)));
        chosen.extend(self.grabs.then_some(0));
        chosen.iter().for_each(|&element| world.park(element));
        self.parked.extend(chosen);
    }

    fn territory(&self) -> Option<Region> {
        self.territory
    }

    fn save(&self, state: &mut State) {
        state.put("parker", self);
    }

    fn restore(&mut self, state: &State, _: &World) -> Result<(), StateError> {
        if !self.saves_nothing {
            self.parked = state.get::<Self>("parker")?.parked;
        }
        Ok(())
    }
}

/// Balls outside the territory, just inside its border, and at its centre.
fn three_balls() -> World {
    let mut world = world_with(material(SOFT, 0.2, 0.5, 0.1), settings(STEP, DVec3::ZERO));
    for x in [0.0, 0.91, 1.0] {
        add_ball(&mut world, DVec3::X * x, DVec3::ZERO);
    }
    world
}

fn local() -> Parker {
    let (centre, radius) = (DVec3::X, 0.1);
    Parker {
        territory: Some(Region::Sphere { centre, radius }),
        ..Parker::default()
    }
}

fn after_a_plain_one(second: Parker) -> Reductions {
    let mut both = Reductions::default();
    both.push(Parker::default()).unwrap();
    both.push(second).unwrap();
    both
}

fn cause(error: StepError) -> (usize, &'static str) {
    match error {
        StepError::Reduction {
            reduction, cause, ..
        } => (reduction, cause),
        other => panic!("{other}"),
    }
}

#[test]
fn each_parks_in_its_own_territory_and_the_border_stays_free() {
    let (mut world, mut both) = (three_balls(), after_a_plain_one(local()));
    both.step(&mut world).unwrap();
    assert_eq!(both.get::<Parker>().unwrap().parked, [0]);
    let seam = Seam::new(&mut world);
    assert!(seam.free_particles().map(Particle::element).eq([1]));
    assert!(both.push(local()).is_err());
}

#[test]
fn a_broken_rule_fails_the_step_and_names_the_reduction() {
    let mut thief = after_a_plain_one(Parker {
        grabs: true,
        ..local()
    });
    let (who, what) = cause(thief.step(&mut three_balls()).unwrap_err());
    assert!(who == 1 && what.contains("another reduction"), "{what}");

    let mut homeless = Reductions::default();
    homeless.push(Resolved).unwrap();
    (homeless.push(Parker {
        grabs: true,
        ..Parker::default()
    }))
    .unwrap();
    let (who, what) = cause(homeless.step(&mut three_balls()).unwrap_err());
    assert!(who == 1 && what.contains("territory"), "{what}");

    let (mut world, mut both) = (three_balls(), after_a_plain_one(local()));
    both.step(&mut world).unwrap();
    world.set_force(2, DVec3::X).unwrap();
    let (who, what) = cause(both.step(&mut world).unwrap_err());
    assert!(who == 1 && what.contains("outside force"), "{what}");
}

#[test]
fn a_checkpoint_is_refused_unless_every_parked_particle_has_its_owner() {
    let (mut world, mut both) = (three_balls(), after_a_plain_one(local()));
    let mut state = State::default();
    both.step(&mut world).unwrap();
    both.save(&mut state);
    let restored = |mut reductions: Reductions| reductions.restore(&state, &world);
    restored(after_a_plain_one(local())).unwrap();
    let forgetful = after_a_plain_one(Parker {
        saves_nothing: true,
        ..local()
    });
    assert_eq!(restored(forgetful).unwrap_err().name, "reductions.parked");
    let none = Reductions::default();
    assert_eq!(restored(none).unwrap_err().name, "reductions.count");
}

#[test]
fn a_world_whose_particles_are_all_parked_detects_nothing_and_forgets_its_contacts() {
    let mut world = world(material(SOFT, 0.2, 0.5, 0.1));
    let floor = add_wall(&mut world, floor());
    add_ball(&mut world, DVec3::Z * RADIUS, DVec3::ZERO);
    let mut parker = Parker::default();
    assert_eq!(world.step(&mut parker).unwrap().contacts, 1);
    assert!(world.body_force(floor).z < 0.0);

    let idle = world.step(&mut parker).unwrap();
    assert_eq!(
        (idle.contacts, idle.sweeps, idle.phases.detect),
        (0, 0, 0.0)
    );
    assert_eq!((world.steps(), world.body_force(floor)), (2, DVec3::ZERO));
    assert_eq!(world.contact_forces().count(), 0);

    add_ball(&mut world, dvec3(1.0, 0.0, RADIUS), DVec3::ZERO);
    assert_eq!(world.step(&mut parker).unwrap().contacts, 1);
}
