//! The description of a particle that the measures take.

use glam::DVec3;

use crate::MeasureError;

/// A sphere with a mass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ball {
    /// The position of the centre, in m.
    pub position: DVec3,
    /// The diameter, in m.
    pub diameter: f64,
    /// The mass, in kg. Except in [`Fields`](crate::Fields), only the ratios of masses matter.
    pub mass: f64,
}

/// The centre of mass, or `None` if there is no mass.
pub fn centre_of_mass(balls: &[Ball]) -> Option<DVec3> {
    // Summing offsets keeps the digits of a pile that lies far from the origin.
    let origin = balls.first()?.position;
    let mass: f64 = balls.iter().map(|ball| ball.mass).sum();
    let moments = (balls.iter()).map(|ball| (ball.position - origin) * ball.mass);
    (mass > 0.0).then(|| origin + moments.sum::<DVec3>() / mass)
}

pub(crate) fn validate(balls: &[Ball]) -> Result<(), MeasureError> {
    if balls.is_empty() {
        return Err(MeasureError::Empty);
    }
    let is_sound = |ball: &Ball| {
        ball.position.is_finite() && is_positive(ball.diameter) && is_positive(ball.mass)
    };
    let unsound = balls.iter().position(|ball| !is_sound(ball));
    unsound.map_or(Ok(()), |index| Err(MeasureError::Ball(index)))
}

pub(crate) fn is_positive(value: f64) -> bool {
    value > 0.0 && value.is_finite()
}
