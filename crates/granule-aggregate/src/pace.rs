//! The pace of the slowest drive, against which "calm" is measured while that drive works on the material.
//!
//! Under a blade that moves at 1 mm/s, every contact is slow beside the speed that gravity adds in a step, and yet the bed
//! is flowing. In such a flow only the drive's travel measures time. So a contact must be slow beside the drive too, and
//! stay so while the drive moves a good part of a diameter.

use glam::DVec3;
use granule_world::{Motion, Other, Seam};

use crate::Aggregates;
use crate::drive::{Drive, Mount};
use crate::frame::Frame;
use crate::thresholds::falling_speed;

/// A calm contact moves slower than this share of the pace.
const OF_PACE: f64 = 0.03;

/// The solver's own error moves a body that contacts can move at up to this share of the speed that gravity adds in a step.
/// A slower body counts as a drive only if its velocity is steady, and over the second share.
const AT_REST: f64 = 0.002;
const AT_REST_IF_STEADY: f64 = 1e-5;

/// A velocity is steady if it changes by less than this share in the longest step.
const STEADY: f64 = 0.1;

/// Two surfaces move alike if their velocities differ by less than this share, which is rounding.
const ROUNDING: f64 = 1e-9;

/// The contacts that free particles have with one body.
#[derive(Clone, Copy, Default)]
struct Touched {
    /// The sum of the impulses' magnitudes, and the greatest of them with its contact's index.
    load: f32,
    heaviest: (f32, usize),
}

/// A surface that bears the material, or an outlet.
#[derive(Clone, Copy)]
struct Bearer {
    /// The place at which it bears the most, and its velocity there.
    point: DVec3,
    velocity: DVec3,
    /// What rides on it, unless it is changing its pace.
    mount: Option<Mount>,
    /// Its normal, if it has no friction and so neither drives nor holds back what slides along it.
    smooth: Option<DVec3>,
    /// The speed, in m/s, that may be no more than the solver's error.
    noise: f64,
}

impl Bearer {
    /// The speed at which this moves against material that rides on another, if it does.
    fn speed_against(&self, world: &Seam, support: &Self) -> Option<f64> {
        let carried = support.mount?.twist_at(world, self.point).linear;
        let mut relative = self.velocity - carried;
        for normal in [self.smooth, support.smooth].into_iter().flatten() {
            relative = relative.project_onto_normalized(normal);
        }
        let least =
            self.noise + support.noise + ROUNDING * (self.velocity.length() + carried.length());
        Some(relative.length()).filter(|&speed| speed > least)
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

        let at_body = |(body, touched): (usize, &Touched)| {
            Some((body, self.at_contact(world, body, touched.heaviest.1)?))
        };
        let bodies = Vec::from_iter(loaded().filter_map(at_body));
        let rough = bodies.iter().filter(|entry| entry.1.smooth.is_none());
        self.rough_bodies = rough
            .filter_map(|(body, bearer)| Some((*body, bearer.mount?.drive()?)))
            .collect();

        // Free bodies are many in some scenes, so only the one that bears the most counts as a support.
        let heaviest = loaded()
            .max_by(|a, b| a.1.load.total_cmp(&b.1.load))
            .map(|entry| entry.0);
        let is_support =
            |(body, bearer): &&(usize, Bearer)| Some(*body) == heaviest || bearer.noise == 0.0;
        let carrying = Vec::from_iter(
            self.members
                .frames()
                .filter_map(|entry| self.at_frame(world, entry.1)),
        );
        let mut supports = Vec::from_iter(
            bodies
                .iter()
                .filter(is_support)
                .map(|entry| &entry.1)
                .chain(&carrying),
        );
        supports.dedup_by_key(|support| (support.mount, support.smooth));

        let outlets =
            (world.outlets(world.settings().time_step)).map(|(region, velocity)| Bearer {
                point: region.bounds().centre(),
                velocity,
                mount: None,
                smooth: None,
                noise: 0.0,
            });
        let drivers = bodies
            .iter()
            .map(|entry| entry.1)
            .chain(carrying.iter().copied())
            .chain(outlets);
        let against_all = |driver: Bearer| {
            supports
                .iter()
                .filter_map(move |support| driver.speed_against(world, support))
        };
        self.pace = drivers.flat_map(against_all).min_by(f64::total_cmp);
    }

    /// A body as it bears the contact with this index.
    fn at_contact(&self, world: &Seam, body: usize, index: usize) -> Option<Bearer> {
        let contact = world.contact(index);
        let point = world.particle(contact.first)?.position;
        Some(Bearer {
            point,
            velocity: match Drive::of_surface(world, body) {
                Some(drive) => drive.twist_at(point).linear,
                None => world.surface_velocity(body, point, contact.normal),
            },
            mount: Mount::of(world, body),
            smooth: (contact.law.friction == 0.0).then_some(contact.normal),
            noise: self.noise(world, body, point, contact.radius),
        })
    }

    /// A frame that a mount carries, as it bears the free particles on it.
    fn at_frame(&self, world: &Seam, frame: &Frame) -> Option<Bearer> {
        let (mount, point) = (frame.mount()?, frame.pose.apply(frame.centre()));
        Some(Bearer {
            point,
            velocity: mount.twist_at(world, point).linear,
            mount: Some(mount),
            smooth: None,
            noise: match mount {
                Mount::Host(body) => self.noise(world, body, point, frame.grid.largest_radius()),
                Mount::Steady(_) => 0.0,
            },
        })
    }

    /// The speed of a point of a body that may be no more than the solver's error, among particles of a radius.
    fn noise(&self, world: &Seam, body: usize, point: DVec3, radius: f64) -> f64 {
        if !matches!(
            world.bodies()[body].motion,
            Motion::Free(_) | Motion::Press { .. }
        ) {
            return 0.0;
        }
        let (motion, lever) = (&self.free_bodies[body], point - world.body_centre(body));
        let change = motion.acceleration.at(lever).linear.length() * world.settings().time_step;
        let is_steady = change < STEADY * motion.twist.at(lever).linear.length();
        falling_speed(world, radius)
            * if is_steady {
                AT_REST_IF_STEADY
            } else {
                AT_REST
            }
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

    /// The speed, in m/s, beyond which a contact takes part in the slowest drive's flow. With no drive it is infinite.
    pub(crate) fn driven_speed(&self) -> f64 {
        self.pace.map_or(f64::INFINITY, |pace| OF_PACE * pace)
    }

    /// The number of longest steps for which a particle must have been calm before it merges.
    pub(crate) fn calm_steps_needed(&self, world: &Seam, radius: f64) -> f64 {
        let travel = |pace: f64| radius / (pace * world.settings().time_step);
        (self.pace.map_or(0.0, travel)).max(self.settings.merge.steps.into())
    }
}
