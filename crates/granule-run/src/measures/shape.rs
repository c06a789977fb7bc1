//! Measures of how the particles lie at one moment: the angle of repose, and how well they are mixed.

use glam::DVec3;
use granule_format::{Region, Sorting, number, unknown_variant};
use granule_measure::{Ground, Surface, Zone, in_flight, lacey_index};
use granule_world::{Particle, State, StateError, World};

use super::{Gauge, Quantity, ball, entry, zone};
use crate::model::View;

/// The default side of a mixing sample, in particle diameters. A sample then holds about 30 spheres.
const SAMPLE: f64 = 3.0;

fn inside(world: &World, zone: Option<Zone>) -> impl Iterator<Item = &Particle> {
    (world.particles())
        .filter(move |particle| zone.is_none_or(|zone| zone.contains(particle.position)))
}

pub(super) struct Repose {
    pub zone: Option<Zone>,
    pub along: Option<DVec3>,
}

impl Gauge for Repose {
    fn quantities(&self) -> &'static [Quantity] {
        &[Quantity::Level("angle")]
    }

    fn read(&self, View { world, .. }: View) -> Vec<f64> {
        let gravity = world.settings().gravity;
        // All particles are judged, since what supports one inside the region may lie outside it.
        let (balls, velocities): (Vec<_>, Vec<_>) = (world.particles())
            .map(|particle| (ball(particle), particle.velocity))
            .unzip();
        let bodies = world.bodies().iter().enumerate();
        let ground = Ground::complete(
            bodies.filter_map(|(index, body)| Some((&body.shape, world.body_pose(index)?))),
        );
        let is_flying = in_flight(&balls, &velocities, gravity, &ground).unwrap_or_default();
        let pile = balls
            .into_iter()
            .zip(is_flying)
            .filter(|(ball, is_flying)| {
                !is_flying && self.zone.is_none_or(|zone| zone.contains(ball.position))
            });
        let surface = Surface::new(&Vec::from_iter(pile.map(|(ball, _)| ball)), -gravity).ok();
        let slope = surface.and_then(|surface| match self.along {
            Some(along) => surface.slope(along, |_| true),
            None => surface.overall_slope(),
        });
        vec![slope.map_or(f64::NAN, f64::to_degrees)]
    }
}

pub(super) struct Mixing {
    /// Tells whether a new particle is of the first kind.
    sort: Box<dyn Fn(&Particle) -> bool + Send + Sync>,
    /// Whether each particle is of the first kind, by element number.
    kinds: Vec<bool>,
    zone: Option<Zone>,
    /// A corner of the grid of cubic samples, and the side of each cube, in m.
    origin: DVec3,
    side: f64,
}

impl Mixing {
    pub fn new(view: View, by: &Sorting, sample: Option<f64>, within: Option<Region>) -> Self {
        let sort: Box<dyn Fn(&Particle) -> bool + Send + Sync> = match *by {
            Sorting::Material { ref name } => {
                let material = number(&view.setup.scene.materials, name);
                Box::new(move |particle| particle.material == material)
            }
            Sorting::Size { below } => Box::new(move |particle| particle.diameter < below),
            Sorting::Side { point, normal } => Box::new(move |particle| {
                (particle.position - DVec3::from(point)).dot(normal.into()) > 0.0
            }),
            _ => unknown_variant(),
        };
        // The grid starts on a dividing plane, so that samples do not look mixed merely by straddling it.
        let origin = match (by, within) {
            (&Sorting::Side { point, .. }, _) => point.into(),
            (_, Some(within)) => within.geometry().bounds().min,
            _ if view.setup.extent.min.is_finite() => view.setup.extent.min,
            _ => DVec3::ZERO,
        };
        let diameter = (view.setup.overview.diameters)
            .map_or(1.0, |(least, greatest)| least.midpoint(greatest));
        Self {
            sort,
            kinds: Vec::new(),
            zone: within.map(zone),
            origin,
            side: sample.unwrap_or(SAMPLE * diameter),
        }
    }
}

impl Gauge for Mixing {
    fn quantities(&self) -> &'static [Quantity] {
        &[Quantity::Level("index")]
    }

    fn read(&self, view: View) -> Vec<f64> {
        let sorted = inside(view.world, self.zone).filter_map(|particle| {
            let is_first = *self.kinds.get(particle.element() as usize)?;
            Some((particle.position, is_first))
        });
        vec![lacey_index(sorted, self.origin, self.side).unwrap_or(f64::NAN)]
    }

    fn arrive(&mut self, particle: &Particle, _: Option<f64>) {
        *entry(&mut self.kinds, particle) = (self.sort)(particle);
    }

    fn save(&self, name: &str, state: &mut State) {
        state.put(&format!("{name}.kinds"), &self.kinds);
    }

    fn restore(&mut self, name: &str, state: &State) -> Result<(), StateError> {
        self.kinds = state.get(&format!("{name}.kinds"))?;
        Ok(())
    }
}

pub(super) struct Bulk {
    region: granule_geom::Region,
}

impl Bulk {
    pub fn new(region: Region) -> Self {
        Self {
            region: region.geometry(),
        }
    }
}

impl Gauge for Bulk {
    fn quantities(&self) -> &'static [Quantity] {
        &[
            Quantity::Level("density"),
            Quantity::Level("solid_fraction"),
        ]
    }

    fn read(&self, view: View) -> Vec<f64> {
        let (world, mut sums) = (view.world, vec![0.0; 2]);
        let (cell, middle) = (&world.settings().cell, self.region.bounds().centre());
        let volume = self.region.volume();
        for particle in world.particles() {
            // The region may reach past a face of a periodic cell.
            if self
                .region
                .contains(middle + cell.shortest(particle.position - middle))
            {
                let density = world.materials().materials()[particle.material].density;
                sums[0] += particle.mass() / volume;
                sums[1] += particle.mass() / volume / density.unwrap_or(f64::NAN);
            }
        }
        sums
    }
}
