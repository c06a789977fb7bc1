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
    /// Finds the [`pace`](Self::pace) and the [`rough_bodies`](Self::rough_bodies) in the step just taken.
    pub(crate) fn survey_drives(&mut self, world: &Seam) {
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

        // A wall with no friction does not hold back what slides along it.
        let rough = loaded().filter(|entry| world.contact(entry.1.heaviest.1).law.friction > 0.0);
        self.rough_bodies = rough
            .filter_map(|(body, _)| Some((body, Drive::of_surface(world, body)?)))
            .collect();
        // Free bodies are many in some scenes, so only the one that bears the most counts as a support.
        let heaviest = loaded().max_by(|a, b| a.1.load.total_cmp(&b.1.load));
        let host = heaviest
            .and_then(|(body, _)| Mount::of(world, body))
            .filter(|mount| mount.drive().is_none());
        let steady = self.rough_bodies.iter().map(|entry| Mount::Steady(entry.1));
        let carrying = self.members.frames().filter_map(|entry| entry.1.mount());
        let mut supports = Vec::new();
        for mount in steady.chain(host).chain(carrying) {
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
        self.pace = drivers.iter().flat_map(against_all).min_by(f64::total_cmp);
    }

    /// Whether a rough body that moves against a mount, such as a skirt beside a belt, is within `reach` of a point. The layer
    /// that it shears needs loose material behind it to press with the right force.
    pub(crate) fn is_rubbed(&self, world: &Seam, point: DVec3, reach: f64, mount: Mount) -> bool {
        let mut rubbing = self
            .rough_bodies
            .iter()
            .filter(|entry| mount.drive().is_some_and(|own| own != entry.1));
        rubbing.any(|&(body, _)| {
            let shape = &world.bodies()[body].shape;
            world
                .body_pose(body)
                .is_some_and(|pose| shape.is_near(pose.undo(point), reach))
        })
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
