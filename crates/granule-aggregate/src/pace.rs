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
    /// The sum of the impulses' magnitudes, and the greatest of them with its contact's index.
    load: f32,
    heaviest: (f32, usize),
}

/// A point of a body or an outlet that may drive the material.
struct Driver {
    point: DVec3,
    velocity: DVec3,
    /// The normal there, if the contact has no friction and so drives nothing by sliding.
    smooth: Option<DVec3>,
    /// The speed at which the solver's error alone may move a body there, and whether this one is such a body.
    noise: f64,
    yields: bool,
}

impl Driver {
    fn at_contact(world: &Seam, body: usize, index: usize) -> Option<Self> {
        let contact = world.contact(index);
        let point = world.particle(contact.first)?.position;
        Some(Self {
            point,
            velocity: surface_velocity(world, body, point),
            smooth: (contact.law.friction == 0.0).then_some(contact.normal),
            noise: AT_REST * falling_speed(world, contact.radius),
            yields: matches!(
                world.bodies()[body].motion,
                Motion::Free(_) | Motion::Press { .. }
            ),
        })
    }

    /// The speed at which this drives material that moves with a support, if it does.
    fn speed_against(&self, world: &Seam, support: Mount) -> Option<f64> {
        let carried = support.twist_at(world, self.point).linear;
        let relative = self.velocity - carried;
        let speed = self
            .smooth
            .map_or(relative.length(), |normal| normal.dot(relative).abs());
        let least = match self.yields || matches!(support, Mount::Host(_)) {
            true => self.noise,
            false => ROUNDING * (self.velocity.length() + carried.length()),
        };
        (speed > least).then_some(speed)
    }
}

impl Aggregates {
    /// The least speed, in m/s, at which a loaded body or an outlet moves against anything else that bears the material.
    pub(crate) fn slowest_drive(&self, world: &Seam) -> Option<f64> {
        let mut touched = vec![Touched::default(); world.bodies().len()];
        for (index, (_, second, impulse)) in world.impulses().enumerate() {
            if let Other::Body(body) = second {
                let (touched, load) = (&mut touched[body as usize], impulse.linear.length());
                touched.load += load;
                if load > touched.heaviest.0 {
                    touched.heaviest = (load, index);
                }
            }
        }
        let loaded = || (touched.iter().enumerate()).filter(|entry| entry.1.load > 0.0);

        // Free bodies are many in some scenes, so only the one that bears the most counts as a support.
        let heaviest = loaded().max_by(|a, b| a.1.load.total_cmp(&b.1.load));
        // A wall with no friction does not hold back what slides along it.
        let is_rough = |touched: &Touched| world.contact(touched.heaviest.1).law.friction > 0.0;
        let steady = loaded()
            .filter(|entry| is_rough(entry.1))
            .filter_map(|(body, _)| Drive::of_surface(world, body));
        let mut supports = Vec::new();
        for mount in (steady.map(Mount::Steady))
            .chain(
                heaviest
                    .and_then(|(body, _)| Mount::of(world, body))
                    .filter(|mount| mount.drive().is_none()),
            )
            .chain(self.members.frames().filter_map(|entry| entry.1.mount()))
        {
            if !supports.contains(&mount) {
                supports.push(mount);
            }
        }

        let bodies = loaded()
            .filter_map(|(body, touched)| Driver::at_contact(world, body, touched.heaviest.1));
        let outlets = world
            .outlets(world.settings().time_step)
            .map(|(region, velocity)| Driver {
                point: region.bounds().centre(),
                velocity,
                smooth: None,
                noise: AT_REST * falling_speed(world, 0.0),
                yields: false,
            });
        let drivers = Vec::from_iter(bodies.chain(outlets));
        let against_all = |driver| {
            supports
                .iter()
                .filter_map(move |&support| Driver::speed_against(driver, world, support))
        };
        drivers.iter().flat_map(against_all).min_by(f64::total_cmp)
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
