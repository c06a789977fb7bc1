//! Adding particles and bodies to a simulation between its steps, and removing particles.

use glam::DVec3;
use granule_format::limits::{LARGEST_NUMBER, MOST_PARTICLES};
use granule_format::{Measure, Motion, Part, Reduction, Timed, figure, shorten};
use granule_geom::Aabb;
use granule_setup::additions::{particles_in_body, require_clear};
use granule_world::{Particle, Seam, SetupError, World};

use super::Simulation;
use crate::engine::Engine;
use crate::error::{SimulationError, number_of};

/// Like steering, every change here is saved with the simulation, and changes nothing if it is refused.
impl Simulation {
    /// The number by which a [`Particle`] names a material.
    ///
    /// # Errors
    ///
    /// If the scene has no such material.
    pub fn material_number(&self, name: &str) -> Result<usize, SimulationError> {
        number_of("material", name, self.engine.scene().materials.keys())
    }

    /// Adds spheres, and returns their ids. An adaptive step is shortened from now on if they are smaller or faster than
    /// anything in the scene.
    ///
    /// # Errors
    ///
    /// If a value is not finite or has no physical meaning, or a particle would overlap a body or another particle by
    /// over a tenth of its diameter.
    pub fn add_particles(&mut self, particles: &[Particle]) -> Result<Vec<u64>, SimulationError> {
        let engine = self.editable()?;
        (particles.iter().enumerate())
            .try_for_each(|(index, particle)| check(engine, index, particle))?;
        if (engine.progress().particles + particles.len()) as u64 > MOST_PARTICLES {
            let cause = format!("this would make over {MOST_PARTICLES} particles");
            return Err(SimulationError::refused(cause, "add fewer"));
        }
        let Some(least) = particles
            .iter()
            .map(|particle| particle.diameter)
            .reduce(f64::min)
        else {
            return Ok(Vec::new());
        };
        require_sized_measures(engine)?;
        let view = engine.model.view();
        let names = Vec::from_iter(view.setup.body_names());
        require_clear(view.world, particles, |body| names[body])?;

        let speed =
            (particles.iter()).fold(0.0, |most, particle| particle.velocity.length().max(most));
        let around =
            |particle: &Particle| Aabb::around([particle.position]).grown(particle.radius());
        let bounds = particles
            .iter()
            .map(around)
            .fold(Aabb::around([]), Aabb::union);
        let step = engine.model.step_for(least, speed, bounds);
        limit_step(engine, step, "these particles need")?;

        let (setup, world) = engine.model.setup_and_world();
        let added = world.insert_particles(particles).map_err(unfit_particle)?;
        setup.extent = setup.extent.union(bounds);
        setup.overview.forget_emptiness();
        setup.additions.least_diameter =
            Some(least.min(setup.additions.least_diameter.unwrap_or(least)));
        engine.measures.note_added(world, &added);
        engine.steering.is_used = true;
        Ok(added.iter().map(Particle::id).collect())
    }

    /// Removes particles, each with the rest of its clump. They count for no sink.
    ///
    /// # Errors
    ///
    /// If an id is unknown or of an elastic body's particle, or an added reduction cannot
    /// [unpark](granule_world::Reduction::unpark) a particle.
    pub fn remove_particles(&mut self, ids: &[u64]) -> Result<(), SimulationError> {
        self.editable()?;
        let elements = (self.id_order.update(self.engine.model.stale_world())).elements(ids)?;
        if let Some(index) = elements
            .iter()
            .position(|&element| self.is_elastic(element))
        {
            let cause = format!(
                "the particle {} is part of the elastic body, which cannot lose any",
                ids[index]
            );
            return Err(SimulationError::refused(cause, "leave out its particles"));
        }
        let engine = &mut self.engine;
        if elements.is_empty() {
            return Ok(());
        }
        let removed = (engine.model.remove_particles(&elements)).map_err(|error| {
            SimulationError::refused(error.to_string(), "give the reduction an `unpark`")
        })?;
        (engine.measures).note_removed(engine.model.stale_world(), &removed);
        engine.steering.is_used = true;
        Ok(())
    }

    /// Adds a body that is written as in a scene, and returns its warnings. It appears now, or at its `from` if that is
    /// later. A mesh's path is relative to the working folder, and its triangles are saved with the simulation.
    ///
    /// # Errors
    ///
    /// If the name is taken, a scene could not have the body, it follows a control, or the scene has a velocity field.
    pub fn add_body(&mut self, name: &str, text: &str) -> Result<Vec<String>, SimulationError> {
        let (engine, shown) = (self.editable()?, shorten(name));
        if engine.model.setup.body_names().any(|taken| taken == name) {
            let cause = format!("there is a body `{shown}` already, or there was one");
            return Err(SimulationError::refused(cause, "choose another name"));
        }
        if let Some(Reduction::VelocityField { .. }) = engine.scene().reduction {
            let cause = "a velocity field knows only the bodies that it was trained with";
            return Err(SimulationError::refused(cause, "set `reduction: None`"));
        }
        let part = Part::parse("body", text)?;
        let mut body = part.body(engine.scene(), name)?;
        let world = engine.model.stale_world();
        let (now, number) = (world.time(), world.bodies().len());
        part.place().key("until").require(
            body.until.is_none_or(|until| until > now),
            &format!("`until` has passed, since the time is {} s", figure(now)),
            "it is a time since the start of the run; leave it out for no end",
        )?;
        if body.from <= now {
            // Bodies appear only at multiples of the longest step, so this one is dated back to the last of those.
            body.from = world.time_in_longest_steps().floor() * world.settings().time_step;
            hold_until(&mut body.motion, now);
        }
        let before = held_energy(world);
        let mut warnings = engine.model.add_body(name, body, None, &part)?;
        let brought = held_energy(engine.model.stale_world()) - before;
        Seam::new(engine.model.world_mut()).add_work(brought);
        engine.steering.adopt_last_body(&engine.model.setup);

        let inside = particles_in_body(engine.model.view().world, number);
        if inside > 0 {
            warnings.push(format!(
                "the body `{shown}` was added around {inside} particles, which it will push out; \
                 remove them, or add the body in a free place and move it in"
            ));
        }
        let least = engine.model.setup.least_diameter();
        let step = least.and_then(|least| engine.model.step_for(least, 0.0, Aabb::around([])));
        let refusal = limit_step(engine, step, &format!("the speed of `{shown}` needs")).err();
        warnings.extend(refusal.map(|error| error.to_string()));
        Ok(warnings)
    }

    fn editable(&mut self) -> Result<&mut Engine, SimulationError> {
        if self.engine.scene().is_lone_elastic_body() {
            let cause = "an elastic body without `of` is the whole scene, so nothing can be added or removed";
            return Err(SimulationError::refused(
                cause,
                "name its material in `elastic.of`",
            ));
        }
        self.steerable()
    }
}

fn check(engine: &Engine, index: usize, particle: &Particle) -> Result<(), SimulationError> {
    let refuse = |fault: String, fix| {
        Err(SimulationError::refused(
            format!("the new particle at index {index} {fault}"),
            fix,
        ))
    };
    let vectors = [
        ("position", particle.position),
        ("velocity", particle.velocity),
        ("spin", particle.spin),
    ];
    for (name, vector) in vectors {
        if !vector.abs().cmple(DVec3::splat(LARGEST_NUMBER)).all() {
            return refuse(
                format!("has the {name} {vector}"),
                "give finite values in SI units",
            );
        }
    }
    if Some(particle.material) == engine.scene().elastic_material() {
        return refuse(
            "is of the elastic body's material".into(),
            "give it another",
        );
    }
    match engine.model.stale_world().check_particle(particle) {
        Err(SetupError::NoDensity(_)) => refuse(
            "is of a material without density".into(),
            "give that material a `density`",
        ),
        Err(error) => refuse(
            format!("is unfit, as {error}"),
            "check its values, which are in SI units",
        ),
        Ok(()) => Ok(()),
    }
}

/// Refuses the first particles of a scene that has a measure whose default follows from the size of the scene's own.
fn require_sized_measures(engine: &Engine) -> Result<(), SimulationError> {
    let mut measures =
        (engine.scene().measures.iter()).filter(|_| engine.overview().diameters.is_none());
    let lacking = measures.find_map(|(name, measure)| match measure {
        Measure::Wear { size: None, .. } => Some((name, "size")),
        Measure::Mixing { sample: None, .. } => Some((name, "sample")),
        Measure::Blockage { lasting: None, .. } => Some((name, "lasting")),
        _ => None,
    });
    lacking.map_or(Ok(()), |(name, key)| {
        let name = shorten(name);
        let cause = format!("the measure `{name}` takes its `{key}` from the scene's particles, and the scene has none");
        Err(SimulationError::refused(cause, format!("give it a `{key}`, or put some of the particles in the scene")))
    })
}

/// The kinetic and potential energy of a world, in J.
fn held_energy(world: &World) -> f64 {
    let energy = world.energy();
    energy.kinetic + energy.potential
}

fn unfit_particle(error: SetupError) -> SimulationError {
    SimulationError::refused(error.to_string(), "check the particles' values")
}

/// Keeps an adaptive step at or below `step`, in s. `subject` begins the sentence of a refusal.
fn limit_step(
    engine: &mut Engine,
    step: Option<f64>,
    subject: &str,
) -> Result<(), SimulationError> {
    let timing = engine.timing();
    let Some(step) = step.filter(|_| timing.is_adaptive) else {
        return Ok(());
    };
    engine.model.world_mut().limit_step(step).map_err(|_| {
        SimulationError::refused(
            format!(
                "{subject} steps of {} s, far below the {} s that were chosen for the scene",
                figure(step),
                figure(timing.step)
            ),
            "check the units, or give the scene one particle or body of this kind from the start",
        )
    })
}

/// Makes the speeds that move a body's shape zero until `time`, in s, so that the body starts from where it is given.
fn hold_until(motion: &mut Motion, time: f64) {
    fn delayed<T: Copy + Default>(given: &Timed<T>, value: T, time: f64) -> Timed<T> {
        let later = given.rows().into_iter().filter(|row| row.0 > time);
        Timed::Table(
            [(time, T::default()), (time, value)]
                .into_iter()
                .chain(later)
                .collect(),
        )
    }
    match motion {
        Motion::Both(parts) => parts.iter_mut().for_each(|part| hold_until(part, time)),
        Motion::Spin { speed, .. } => *speed = delayed(speed, speed.schedule().at(time), time),
        Motion::Slide { velocity, .. } => {
            *velocity = delayed(velocity, velocity.schedule().at(time).into(), time)
        }
        _ => {}
    }
}
