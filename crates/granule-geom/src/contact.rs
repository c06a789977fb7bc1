//! The geometry of one contact over one time step, which detection finds and a contact law takes.

use glam::DVec3;

/// The lengths of a time step and of the one before it, in s.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StepTimes {
    /// `Δt`, the length of the step.
    pub step: f64,
    /// The length of the previous step. It is zero if there was none.
    pub previous: f64,
    /// The time that the step's impulses stand for. A leapfrog has its velocities at the middles of the steps, so this
    /// reaches from the middle of the previous step to the middle of this one.
    pub impulse: f64,
}

/// How the two sides of a contact face each other. If their free paths meet within the step, it describes the place
/// where they do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ContactGeometry {
    /// The unit normal, which points from the second side to the first.
    pub normal: DVec3,
    /// `g`, the gap along the normal at the start of the step, in m. It is negative in an overlap.
    pub gap: f64,
    /// `G v` in the middle of the previous step, in m/s. It is negative while the sides approach.
    pub separating_speed: f64,
    /// What the gap gains by the end of the step because the sides slide over curved surfaces, in m. It is negative on
    /// a concave wall.
    pub curvature_gap: f64,
    /// The angle through which the normal between two particles turns in the rest of the step, in rad, as a vector
    /// along which its tip moves.
    pub normal_turn: DVec3,
    /// The relative speed of two particles' centres across the normal, in m/s.
    pub passing_speed: f64,
    /// The part of the step that is left when the sides touch, in s. It is zero if they do not touch.
    pub time_left: f64,
    /// `r*`, the reduced radius, in m.
    pub radius: f64,
    /// The sum of both sides' inverse masses, in 1/kg.
    pub inverse_mass: f64,
    /// Whether the second side is a wall.
    pub is_at_wall: bool,
}

impl ContactGeometry {
    /// A contact whose normal does not turn, in a step of `step` seconds.
    #[inline(always)]
    pub fn flat(
        normal: DVec3,
        gap: f64,
        separating_speed: f64,
        radius: f64,
        inverse_mass: f64,
        step: f64,
    ) -> Self {
        let clearance = if gap > 0.0 { gap } else { 0.0 };
        let time_left = match -separating_speed * step > clearance {
            true => step + clearance / separating_speed,
            false => 0.0,
        };
        Self {
            normal,
            gap,
            separating_speed,
            time_left,
            radius,
            inverse_mass,
            ..Self::default()
        }
    }
}
