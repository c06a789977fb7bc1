//! The drag and buoyancy of air that the grains do not disturb.
//!
//! A grain of diameter `d` that slips through the air at the speed `s` has `Re = ρ s d / μ`, and feels `F = 3π μ d s f`. Schiller and
//! Naumann's `f = 1 + 0.15 Re^0.687` holds until the drag coefficient `24 f / Re` has fallen to Newton's 0.44. A clump is taken as
//! the sphere of its volume.

mod wind;

use std::f64::consts::PI;

use glam::{DMat3, DVec3};
use granule_geom::Schedule;
use granule_machine::Extrapolation;
use rayon::prelude::*;

use crate::error::{require, require_positive};
use crate::particles::Particles;
use crate::physics::Step;
use crate::{CHUNK, Particle, SetupError, World};
pub use wind::WindGrid;

/// The drag coefficient of a sphere at high Reynolds numbers.
const NEWTON: f64 = 0.44;

/// A step is cut into so many parts for each cell of the wind's grid and each row of its table, up to the second number.
const PARTS_IN_A_CELL: f64 = 6.0;
const MOST_PARTS: f64 = 128.0;

/// Up to this many grains make no cloud, and count as not disturbing the air.
const FEW: f64 = 30.0;

/// The gas that the grains move in.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Air {
    /// Its density, in kg/m³.
    pub density: f64,
    /// Its dynamic viscosity, in Pa s.
    pub viscosity: f64,
    /// The grains' drag over that of spheres.
    pub drag_factor: f64,
    /// Its velocity everywhere, in m/s.
    pub wind: Schedule<DVec3>,
    /// A steady wind that is added to that.
    pub grid: Option<WindGrid>,
}

impl Default for Air {
    /// Still air at 20 °C and sea level.
    fn default() -> Self {
        Self {
            density: 1.2,
            viscosity: 1.8e-5,
            drag_factor: 1.0,
            wind: DVec3::ZERO.into(),
            grid: None,
        }
    }
}

/// How much the air does to the grains at one moment, and they to it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AirLoad {
    /// The sum of the sizes of the grains' drags, in N.
    pub drag: f64,
    /// The weight of the grains that feel that drag, in N.
    pub weight: f64,
    /// The net drag over the momentum that the air carries through the grains' cross-section in a second. Unless this is small,
    /// real air would be slowed or dragged along.
    pub disturbance: f64,
}

/// A sphere or a whole clump, as the air meets it.
struct Grain {
    centre: DVec3,
    velocity: DVec3,
    mass: f64,
    diameter: f64,
}

impl Grain {
    fn of(particle: &Particle, particles: &Particles, step: &Step) -> Self {
        let Some(clump) = particles.clumps.of(particle.element()) else {
            let (centre, velocity) = (particle.position, particle.velocity);
            return Self {
                centre,
                velocity,
                mass: particle.mass,
                diameter: particle.diameter,
            };
        };
        let (state, material) = (&clump.state, &step.materials.materials()[particle.material]);
        Self {
            centre: state.centre,
            velocity: state.twist.linear,
            mass: state.mass,
            diameter: libm::cbrt(6.0 / PI * state.mass / material.density.unwrap_or(1.0)),
        }
    }
}

impl Air {
    fn velocity(&self, point: DVec3, time: f64) -> DVec3 {
        self.wind.at(time)
            + self
                .grid
                .as_ref()
                .map_or(DVec3::ZERO, |grid| grid.at(point))
    }

    /// The number of parts into which a grain's path between two times is cut, so that it steps over no gust and no jet.
    fn parts(&self, [start, end]: [DVec3; 2], [from, to]: [f64; 2]) -> f64 {
        let rows = self.wind.rows();
        let first = rows.partition_point(|row| row.0 <= from).saturating_sub(1);
        let passed = rows[first..].windows(2).take_while(|pair| pair[0].0 < to);
        let in_rows = passed
            .map(|pair| (to - from) / (pair[1].0 - pair[0].0))
            .fold(0.0, f64::max);
        let in_cells = (self.grid.as_ref()).map_or(0.0, |grid| grid.cells_along(start, end));
        (PARTS_IN_A_CELL * in_cells.max(in_rows))
            .ceil()
            .clamp(1.0, MOST_PARTS)
    }

    /// The time in which a sphere of this diameter and density takes on the speed of a gentle wind, in s. A step should be shorter.
    pub fn relaxation_time(&self, diameter: f64, density: f64) -> f64 {
        density * diameter * diameter / (18.0 * self.viscosity * self.drag_factor)
    }

    /// A grain's drag over its mass and its `slip` against the air, in 1/s.
    fn rate(&self, grain: &Grain, slip: DVec3) -> f64 {
        let reynolds = self.density * slip.length() * grain.diameter / self.viscosity;
        let over_stokes = (1.0 + 0.15 * libm::pow(reynolds, 0.687)).max(NEWTON / 24.0 * reynolds);
        self.drag_factor * 3.0 * PI * self.viscosity * grain.diameter * over_stokes / grain.mass
    }

    /// The mean acceleration that the air gives a grain in the time that the step's impulses stand for.
    ///
    /// Dust follows the air in less than a step. So a grain in flight takes the exact path of a linear drag, which is stable at any
    /// step and has the right terminal speed. A grain that contacts hold keeps its slip, and is at most brought to the air's speed.
    fn acceleration(&self, grain: &Grain, is_in_flight: bool, step: &Step) -> DVec3 {
        let (gravity, seconds) = (step.settings.gravity, step.clock.impulse_time);
        let buoyancy = -gravity * (self.density * PI / 6.0 * grain.diameter.powi(3) / grain.mass);
        let before = seconds - 0.5 * step.clock.step;
        let (from, start) = (
            step.clock.time() - before,
            grain.centre - grain.velocity * before,
        );
        let parts = self.parts(
            [start, start + grain.velocity * seconds],
            [from, from + seconds],
        );
        let (length, mut gained) = (seconds / parts, DVec3::ZERO);
        for part in 0..parts as u32 {
            let since = (f64::from(part) + 0.5) * length;
            let slip = self.velocity(start + grain.velocity * since, from + since) - grain.velocity;
            gained += match is_in_flight {
                true => self.gain(grain, slip - gained, gravity + buoyancy, length),
                false => {
                    (gravity + buoyancy + slip * self.rate(grain, slip).min(seconds.recip()))
                        * length
                }
            };
        }
        gained / seconds - gravity
    }

    /// The velocity that a grain in flight gains in so many seconds, from its `slip` and its acceleration of `falling`.
    fn gain(&self, grain: &Grain, slip: DVec3, falling: DVec3, seconds: f64) -> DVec3 {
        let gain = |rate: f64| (slip + falling / rate) * -libm::expm1(-rate * seconds);
        let rate = self.rate(grain, slip);
        // The rate is taken halfway to the new slip, or nearer to that if the grain gets there early.
        let ahead = 0.5 + 0.5 * (rate * seconds / (6.0 + rate * seconds));
        gain(self.rate(grain, slip - gain(rate) * ahead))
    }

    /// Gives each active particle the acceleration of its grain for the coming step.
    pub(crate) fn blow(&self, particles: &mut Particles, step: &Step) {
        let mut drags = std::mem::take(&mut particles.drags);
        drags.resize(particles.store.places(), DVec3::ZERO);
        let each = drags.par_iter_mut().with_min_len(CHUNK).enumerate();
        each.for_each(|(element, drag)| {
            *drag = particles
                .store
                .get(element as u32)
                .map_or(DVec3::ZERO, |particle| {
                    let is_in_flight = particle.extrapolation == Extrapolation::Falling;
                    self.acceleration(&Grain::of(particle, particles, step), is_in_flight, step)
                });
        });
        particles.drags = drags;
    }
}

impl World {
    /// Puts the grains in air, or changes the air. No reduction may then park a particle.
    pub fn set_air(&mut self, air: Air) -> Result<(), SetupError> {
        require_positive(air.density, "the air's density")?;
        require_positive(air.viscosity, "the air's viscosity")?;
        require_positive(air.drag_factor, "the factor on the drag")?;
        require(
            !self.now().is_planar(),
            "the grains in air",
            "spheres or clumps, and not discs",
        )?;
        self.physics
            .settings
            .check_velocity(&air.wind, "the wind")?;
        self.air = Some(air);
        Ok(())
    }

    /// How much the air and the grains do to each other now, if there is air.
    pub fn air_load(&self) -> Option<AirLoad> {
        let (air, step, mut load) = (self.air.as_ref()?, self.now(), AirLoad::default());
        // Each grain counts by its drag in the sums of the squared slip, the position and the position's square.
        let (mut net, mut slips, mut first, mut second) =
            (DVec3::ZERO, 0.0, DVec3::ZERO, DMat3::ZERO);
        let (mut effort, mut origin, mut squares) = (0.0, None, 0.0);
        for particle in self.particles.store.iter() {
            let grain = Grain::of(particle, &self.particles, &step);
            let slip = air.velocity(grain.centre, self.time()) - grain.velocity;
            let force = slip * (air.rate(&grain, slip) * particle.mass);
            let (size, at) = (
                force.length(),
                grain.centre - *origin.get_or_insert(grain.centre),
            );
            (load.drag, net, slips) = (
                load.drag + size,
                net + force,
                slips + size * slip.length_squared(),
            );
            first += at * size;
            second += DMat3::from_cols(at * at.x, at * at.y, at * at.z) * size;
            effort += size * size / particle.mass;
            squares += size * size / (particle.mass / grain.mass);
        }
        let Some(along) = net.try_normalize() else {
            return Some(load);
        };
        // This is the mass of the grains if all have one acceleration, and leaves out those that have next to none.
        load.weight = load.drag * load.drag / effort * step.settings.gravity.length();
        let (mean, (u, v)) = (first / load.drag, along.any_orthonormal_pair());
        let spread = |a: DVec3, b: DVec3| a.dot(second * b) / load.drag - a.dot(mean) * b.dot(mean);
        // This is the area of the even ellipse that has the grains' spread.
        let area = 4.0
            * PI
            * (spread(u, u) * spread(v, v) - spread(u, v).powi(2))
                .max(0.0)
                .sqrt();
        if load.drag * load.drag > FEW * squares && area > 0.0 {
            load.disturbance = net.length() / (air.density * slips / load.drag * area);
        }
        Some(load)
    }
}
