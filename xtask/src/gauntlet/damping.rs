//! What to tell LAMMPS's `damping tsuji` so that a Hertz contact rebounds as a scene asks.
//!
//! LAMMPS turns its coefficient into a dashpot by a polynomial that does not give that restitution.
//! So the collision is integrated here, and the coefficient found by bisection.

/// The least restitution that LAMMPS is asked for. With `limit_damping` a dashpot never pulls, so it never stops a
/// rebound altogether, and a lower value would need a shorter step. Only scenes with a closed form have less.
const LEAST_RESTITUTION: f64 = 0.1;

/// The coefficient to give with `damping tsuji` and `limit_damping`.
pub fn coefficient(restitution: f64) -> f64 {
    let (mut low, mut high) = (-0.25_f64, 1.0);
    for _ in 0..16 {
        let middle = low.midpoint(high);
        if rebound(middle) < restitution.max(LEAST_RESTITUTION) {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

/// The restitution that a coefficient gives, which is the same for any mass, stiffness and speed.
fn rebound(coefficient: f64) -> f64 {
    const POLYNOMIAL: [f64; 7] = [4.8218, -18.022, 27.467, -22.348, 11.087, -4.2783, 1.2728];
    const STEP: f64 = 1e-3;
    let dashpot = (POLYNOMIAL.iter()).fold(0.0, |sum, term| sum * coefficient + term);
    let (mut overlap, mut speed) = (STEP, 1.0);
    while overlap > 0.0 {
        let force = overlap.powf(1.5) + dashpot * overlap.powf(0.25) * speed;
        speed -= STEP * force.max(0.0);
        overlap += STEP * speed;
    }
    -speed
}

#[cfg(test)]
mod tests {
    #[test]
    fn coefficients_match_two_balls_colliding_in_lammps() {
        for (told, measured) in [(0.5, 0.6460), (0.0, 0.2624), (-0.2, 0.0984)] {
            assert!((super::rebound(told) - measured).abs() < 1e-3);
        }
        assert!((super::coefficient(0.6460) - 0.5).abs() < 2e-3);
    }
}
