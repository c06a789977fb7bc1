//! The paper's reference: soft particles that move by Newton's law (section 3.2.1).

use std::array::from_fn;
use std::f64::consts::PI;

use granule_contact::Spring;
use granule_state::{State, StateError};

use crate::contacts::{Contact, Neighbours};
use crate::vector::{blend, dot, plus, scaled};
use crate::{Packing, PackingError};

/// The duration and restitution of a collision between two of the smallest particles.
const COLLISION_TIME: f64 = 1e-3;
const RESTITUTION: f64 = 0.8;

/// The drag on every particle, as a share of a contact's damping.
const BACKGROUND: f64 = 0.1;

/// The neighbour list's skin, in mean diameters.
const SKIN: f64 = 0.15;

/// A packing with linear springs, in motion. The density is what makes a collision of the smallest particles last a
/// millisecond. When the cell is deformed the particles are carried along, and the drag acts on the rest of their
/// motion.
#[derive(Clone, Debug)]
pub struct SoftParticles<const D: usize> {
    packing: Packing<D>,
    /// Each particle's velocity relative to the affine flow of the cell.
    velocities: Vec<[f64; D]>,
    strain_rate: [f64; D],
    masses: Vec<f64>,
    damping: f64,
    skin: f64,
    neighbours: Neighbours<D>,
    contacts: Vec<Contact<D>>,
}

impl<const D: usize> SoftParticles<D> {
    /// A fiftieth of the collision time, in s.
    pub const TIME_STEP: f64 = COLLISION_TIME / 50.0;

    /// Sets a packing in motion from rest. Its springs must be linear.
    pub fn new(mut packing: Packing<D>) -> Result<Self, PackingError> {
        packing.validate()?;
        let Spring::Linear(stiffness) = packing.spring else {
            return Err(PackingError::Invalid {
                name: "the springs of soft particles",
                expected: "linear",
            });
        };
        packing.separate_coincident();
        packing.wrap();
        let decay = -libm::log(RESTITUTION);
        let reduced_mass = stiffness * COLLISION_TIME * COLLISION_TIME / (PI * PI + decay * decay);
        let density = 2.0 * reduced_mass / packing.volumes().fold(f64::INFINITY, f64::min);
        let skin = SKIN * packing.mean_diameter();
        Ok(Self {
            velocities: vec![[0.0; D]; packing.radii.len()],
            strain_rate: [0.0; D],
            masses: packing.volumes().map(|volume| density * volume).collect(),
            damping: 2.0 * reduced_mass * decay / COLLISION_TIME,
            skin,
            neighbours: Neighbours::new(&packing, skin),
            contacts: Vec::new(),
            packing,
        })
    }

    /// The particles as they are now. Some may be just outside the cell.
    pub fn packing(&self) -> &Packing<D> {
        &self.packing
    }

    /// Keeps all that the motion needs to go on with the same bits.
    pub fn save(&self, state: &mut State) {
        self.packing.save(state, "packing");
        self.neighbours.save(state, "neighbours");
        state.put("velocities", &self.velocities);
        state.put("strain_rate", &self.strain_rate);
    }

    /// Takes back what [`save`](Self::save) kept of the same particles.
    ///
    /// # Errors
    ///
    /// If the state is not of as many particles.
    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.packing.restore(state, "packing")?;
        self.neighbours = Neighbours::restore(&self.packing, self.skin, state, "neighbours")?;
        self.velocities = state.get_list("velocities", self.masses.len())?;
        self.strain_rate = state.get("strain_rate")?;
        Ok(())
    }

    /// Takes one step, in which the cell stretches by a true strain along each axis.
    pub fn step(&mut self, strain: [f64; D]) -> Result<(), PackingError> {
        self.packing.deform(strain)?;
        self.strain_rate = scaled(strain, Self::TIME_STEP.recip());
        let positions = &mut self.packing.positions;
        blend(1.0, positions, Self::TIME_STEP, &self.velocities);
        self.neighbours.renew(&mut self.packing, self.skin);
        self.neighbours.contacts(&self.packing, &mut self.contacts);
        for contact in &mut self.contacts {
            let flow =
                from_fn(|axis| self.strain_rate[axis] * contact.normal[axis] * contact.length);
            let relative = plus(contact.difference(&self.velocities), 1.0, flow);
            contact.force -= self.damping * dot(contact.normal, relative);
        }
        let gradient = self.packing.gradient_of(&self.contacts);
        for (index, velocity) in self.velocities.iter_mut().enumerate() {
            let resistance = plus(gradient[index], BACKGROUND * self.damping, *velocity);
            *velocity = plus(*velocity, -Self::TIME_STEP / self.masses[index], resistance);
        }
        Ok(())
    }

    /// The particles' kinetic energy, including that of the affine flow about the middle of the cell.
    pub fn kinetic_energy(&self) -> f64 {
        let energy = |((velocity, position), mass): ((&[f64; D], &[f64; D]), &f64)| {
            let whole = from_fn::<_, D, _>(|axis| {
                velocity[axis]
                    + self.strain_rate[axis] * (position[axis] - 0.5 * self.packing.size[axis])
            });
            0.5 * mass * dot(whole, whole)
        };
        let motion = self.velocities.iter().zip(&self.packing.positions);
        motion.zip(&self.masses).map(energy).sum()
    }
}
