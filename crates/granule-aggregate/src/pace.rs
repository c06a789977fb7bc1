//! The pace of the slowest drive, against which "calm" is measured while that drive works on the material.
//!
//! Under a blade that moves at 1 mm/s, every contact is slow beside the speed that gravity adds in a step, and yet the bed
//! is flowing. In such a flow only the drive's travel measures time. So a contact must be slow beside the drive too, and
//! stay so while the drive moves a good part of a diameter.

use glam::DVec3;
use granule_world::{Motion, Other, Seam};

use crate::Aggregates;
use crate::drive::{Drive, Mount};
use crate::thresholds::falling_speed;

/// A calm contact moves slower than this share of the pace.
pub(crate) const OF_PACE: f64 = 0.03;

/// A body that contacts can move is at rest if it is slower than this share of the speed that gravity adds in a step.
/// The solver's own error moves it at up to that speed.
const AT_REST: f64 = 0.002;

/// Two surfaces move alike if their velocities differ by less than this share, which is rounding.
const ROUNDING: f64 = 1e-9;

/// The contacts that free particles have with one body.
#[derive(Clone, Copy, Default)]
struct Touched {
    /// The sum of the impulses' magnitudes.
    load: f64,
    /// The centre and radius of the particle that bears the most, and its impulse's magnitude.
    heaviest: (DVec3, f64, f64),
}

impl Aggregates {
    /// The least speed, in m/s, at which a loaded body or an outlet moves against anything else that bears the material.
    pub(crate) fn slowest_drive(&self, world: &Seam) -> Option<f64> {
        let mut touched = vec![Touched::default(); world.bodies().len()];
        for (first, second, impulse) in world.impulses() {
            if let (Other::Body(body), Some(particle)) = (second, world.particle(first)) {
                let (touched, load) = (&mut touched[body as usize], impulse.linear.length().into());
                touched.load += load;
                if load > touched.heaviest.2 {
                    touched.heaviest = (particle.position, particle.radius(), load);
                }
            }
        }
        let loaded = || (touched.iter().enumerate()).filter(|entry| entry.1.load > 0.0);

        // Free bodies are many in some scenes, so only the one that bears the most counts as a support.
        let heaviest = loaded().max_by(|a, b| a.1.load.total_cmp(&b.1.load));
        let steady = loaded().filter_map(|(body, _)| Drive::of_surface(world, body));
        let mut supports = Vec::new();
        for mount in (steady.map(Mount::Steady))
            .chain(heaviest.and_then(|(body, _)| Mount::of(world, body)))
            .chain(self.members.frames().filter_map(|entry| entry.1.mount()))
        {
            if !supports.contains(&mount) {
                supports.push(mount);
            }
        }

        let bodies = loaded().map(|(body, touched)| {
            let (point, radius, _) = touched.heaviest;
            let yields = matches!(
                world.bodies()[body].motion,
                Motion::Free(_) | Motion::Press { .. }
            );
            (point, surface_velocity(world, body, point), radius, yields)
        });
        let outlets = world.outlets(world.settings().time_step);
        let outlets =
            outlets.map(|(region, velocity)| (region.bounds().centre(), velocity, 0.0, false));
        let mut slowest = f64::INFINITY;
        for (point, velocity, radius, yields) in bodies.chain(outlets) {
            for support in &supports {
                let speed = velocity.distance(support.twist_at(world, point).linear);
                let noise = match yields || matches!(support, Mount::Host(_)) {
                    true => AT_REST * falling_speed(world, radius),
                    false => ROUNDING * velocity.length(),
                };
                if speed > noise {
                    slowest = slowest.min(speed);
                }
            }
        }
        slowest.is_finite().then_some(slowest)
    }

    /// The number of longest steps for which a particle must have been calm before it merges.
    pub(crate) fn calm_steps_needed(&self, world: &Seam, radius: f64) -> f64 {
        let travel = |pace: f64| radius / (pace * world.settings().time_step);
        (self.pace.map_or(0.0, travel)).max(self.settings.merge.steps.into())
    }
}

/// The velocity of a body's surface at a point.
fn surface_velocity(world: &Seam, body: usize, point: DVec3) -> DVec3 {
    if let Some(drive) = Drive::of_surface(world, body) {
        return drive.twist_at(point).linear;
    }
    match &world.bodies()[body].motion {
        Motion::Belt { velocity } => velocity.at(world.time()),
        Motion::Free(_) | Motion::Press { .. } => {
            (world.body_twist(body).at(point - world.body_centre(body))).linear
        }
        _ => world.body_path(body).map_or(DVec3::ZERO, |[now, next]| {
            (next.apply(now.undo(point)) - point) / world.settings().time_step
        }),
    }
}
