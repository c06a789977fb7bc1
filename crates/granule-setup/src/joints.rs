//! The engine's joints, in the order of their names.

use granule_format::{self as format, Description, Place, SceneError, unknown_variant};
use granule_world::{Goal, Joint, JointKind, Motor, World};

use crate::settings::refusal;

pub(crate) fn prepare(scene: &Description) -> Vec<Joint> {
    let names = Vec::from_iter(scene.bodies.keys());
    let number = |name: &str| names.partition_point(|other| other.as_str() < name);
    Vec::from_iter(scene.joints.values().map(|given| joint(given, number)))
}

/// The engine's form of a joint. `number` gives a body's number from its name.
fn joint(given: &format::Joint, number: impl Fn(&str) -> usize) -> Joint {
    let kind = match *given {
        format::Joint::Hinge { point, axis, .. } => JointKind::Hinge {
            point: point.into(),
            axis: axis.into(),
        },
        format::Joint::Slider { axis, .. } => JointKind::Slider { axis: axis.into() },
        format::Joint::Lock { .. } => JointKind::Lock,
        _ => unknown_variant(),
    };
    let given = given.parts();
    let mut joint = Joint::new(number(given.body), kind);
    joint.base = given.base.map(number);
    joint.limits = given.limits.unwrap_or(joint.limits);
    joint.compliance = given.compliance;
    joint.angular_compliance = given.angular_compliance;
    joint.motor = given.motor.map(motor);
    joint
}

fn motor(given: &format::Motor) -> Motor {
    let mut motor = Motor::new(match given {
        format::Motor::Speed { speed, .. } => Goal::Speed(speed.schedule()),
        format::Motor::Position { position, .. } => Goal::Position(position.schedule()),
        _ => unknown_variant(),
    });
    motor.force_limit = given.force_limit().unwrap_or(f64::INFINITY);
    motor
}

pub(crate) fn add(
    joints: Vec<Joint>,
    world: &mut World,
    scene: &Description,
    at: Place<'_>,
) -> Result<(), SceneError> {
    for (joint, name) in joints.into_iter().zip(scene.joints.keys()) {
        let refuse = |error| refusal(error, at.key(name));
        world.add_joint(joint).map_err(refuse)?;
    }
    Ok(())
}
