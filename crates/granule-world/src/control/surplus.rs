//! Energy that rebounds give beyond what they took.
//!
//! Newton's law keeps energy only along the normal. With friction or cohesion, nearly elastic impacts that meet in one
//! step can gain some, and so can a particle that another's rebound lifts. That surplus is taken back from the restitution.

use granule_geom::quick::positive_part;

use crate::stored;
use crate::survey::ReboundEnergy;

/// A step is repeated if its surplus is over this share of the kinetic energy. The next steps take back a smaller one.
const NOTABLE: f64 = 2e-4;

/// The surplus that has yet to be taken back.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Surplus {
    /// The energy, in J.
    energy: f64,
    /// The share of the restitution that is held back to return that energy.
    pub held_back: f64,
}

stored!(Surplus { "energy" => energy, "held_back" => held_back });

impl Surplus {
    /// Whether an attempt gained too much energy to be accepted. If so, enough restitution is held back for the next.
    pub fn rejects(&mut self, rebounds: ReboundEnergy) -> bool {
        let is_notable = rebounds.turnover > 0.0
            && self.held_back < 1.0
            && rebounds.gain > NOTABLE * rebounds.kinetic_energy;
        if is_notable {
            self.held_back = (self.held_back + rebounds.gain / rebounds.turnover).min(1.0);
        }
        is_notable
    }

    /// Adds the rebounds of a step that has been accepted.
    pub fn add(&mut self, rebounds: ReboundEnergy) {
        self.energy = positive_part(self.energy + rebounds.gain);
        // Energy goes with the square of the restitution, so this takes back about half in a step.
        self.held_back = match rebounds.turnover > 0.0 {
            true => (0.25 * self.energy / rebounds.turnover).min(1.0),
            false => 0.0,
        };
    }
}
