//! The properties of materials, and their validation.

use crate::Adhesion;

/// The most liquid for each volume of solid. With more, the bridges of a bed run together.
const WETTEST: f64 = 0.2;

/// How a material resists overlap.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Stiffness {
    /// A linear spring. The field is its stiffness, in N/m.
    Linear(f64),
    /// An elastic solid, whose contacts follow Hertz's law.
    Hertz {
        /// Young's modulus, in Pa.
        young: f64,
        /// Poisson's ratio.
        poisson: f64,
    },
}

/// The material of a particle or a wall.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The density, in kg/m³. A material that only walls use needs none.
    pub density: Option<f64>,
    /// The elastic resistance to overlap.
    pub stiffness: Stiffness,
    /// The coefficient of restitution `e`, from 0 to 1.
    pub restitution: f64,
    /// The coefficient of sliding friction `μ_t`.
    pub friction: f64,
    /// The coefficient of rolling resistance `μ_r`. The torque is at most `μ_r r*` times the normal force.
    pub rolling: f64,
    /// Whether rolling resistance also acts on spin about the contact normal.
    pub twisting: bool,
    /// The force that it takes to pull a contact apart, in N.
    pub cohesion: f64,
    /// An attraction that follows size, in place of `cohesion`.
    pub adhesion: Option<Adhesion>,
}

impl Material {
    /// A frictionless, fully inelastic material with no density.
    pub fn new(stiffness: Stiffness) -> Self {
        Self {
            density: None,
            stiffness,
            restitution: 0.0,
            friction: 0.0,
            rolling: 0.0,
            twisting: true,
            cohesion: 0.0,
            adhesion: None,
        }
    }

    pub(crate) fn validate(&self) -> Result<(), MaterialError> {
        let check = |name, value: f64, valid: bool, expected| match valid && value.is_finite() {
            true => Ok(()),
            false => Err(MaterialError::OutOfRange {
                name,
                value,
                expected,
            }),
        };
        let positive = |name, value| check(name, value, value > 0.0, "above zero");
        let not_negative = |name, value| check(name, value, value >= 0.0, "zero or more");
        self.density
            .map_or(Ok(()), |density| positive("density", density))?;
        match self.stiffness {
            Stiffness::Linear(stiffness) => positive("stiffness", stiffness)?,
            Stiffness::Hertz { young, poisson } => {
                positive("young", young)?;
                let is_stable = poisson > -1.0 && poisson <= 0.5;
                check("poisson", poisson, is_stable, "above -1 and at most 0.5")?;
            }
        }
        let is_fraction = (0.0..=1.0).contains(&self.restitution);
        check("restitution", self.restitution, is_fraction, "from 0 to 1")?;
        not_negative("friction", self.friction)?;
        not_negative("cohesion", self.cohesion)?;
        let is_alone = self.adhesion.is_none() || self.cohesion == 0.0;
        check(
            "cohesion",
            self.cohesion,
            is_alone,
            "left out where there is `adhesion`",
        )?;
        match self.adhesion {
            Some(Adhesion::Jkr { work }) => not_negative("work", work)?,
            Some(Adhesion::Liquid {
                tension,
                angle,
                share,
            }) => {
                not_negative("tension", tension)?;
                let wets = (0.0..std::f64::consts::FRAC_PI_2).contains(&angle);
                check("angle", angle, wets, "in radians, from 0 to under π/2")?;
                check(
                    "share",
                    share,
                    (0.0..=WETTEST).contains(&share),
                    "from 0 to 0.2",
                )?;
            }
            None => {}
        }
        not_negative("rolling", self.rolling)
    }
}

/// Values that replace the mixed ones for one pair of materials.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PairOverride {
    /// The indices of the two materials, in either order.
    pub between: [usize; 2],
    /// A stiffness that replaces that of both materials before they are mixed.
    pub stiffness: Option<Stiffness>,
    /// See [`Material::restitution`].
    pub restitution: Option<f64>,
    /// See [`Material::friction`].
    pub friction: Option<f64>,
    /// See [`Material::rolling`].
    pub rolling: Option<f64>,
    /// See [`Material::twisting`].
    pub twisting: Option<bool>,
    /// See [`Material::cohesion`].
    pub cohesion: Option<f64>,
    /// See [`Material::adhesion`]. Either this or `cohesion` replaces both of the mixed values.
    pub adhesion: Option<Adhesion>,
}

impl PairOverride {
    /// An override that changes nothing yet.
    pub fn new(first: usize, second: usize) -> Self {
        Self {
            between: [first, second],
            stiffness: None,
            restitution: None,
            friction: None,
            rolling: None,
            twisting: None,
            cohesion: None,
            adhesion: None,
        }
    }

    pub(crate) fn applied_to(&self, material: Material) -> Material {
        Material {
            density: material.density,
            stiffness: self.stiffness.unwrap_or(material.stiffness),
            restitution: self.restitution.unwrap_or(material.restitution),
            friction: self.friction.unwrap_or(material.friction),
            rolling: self.rolling.unwrap_or(material.rolling),
            twisting: self.twisting.unwrap_or(material.twisting),
            cohesion: (self.cohesion.or(self.adhesion.and(Some(0.0)))).unwrap_or(material.cohesion),
            adhesion: (self.adhesion).or(material.adhesion.filter(|_| self.cohesion.is_none())),
        }
    }
}

/// Materials that cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MaterialError {
    /// A value has no physical meaning.
    #[error("`{name}` is {value}, but must be {expected}")]
    #[non_exhaustive]
    OutOfRange {
        /// The name of the field.
        name: &'static str,
        /// The value that was given.
        value: f64,
        /// The permitted range, in words.
        expected: &'static str,
    },
    /// An override names a material that is not in the table.
    #[error("there is no material number {0}")]
    Unknown(usize),
    /// A linear and a Hertz material can touch, and no override gives the pair a stiffness.
    #[error(
        "materials {0} and {1} mix a linear and a Hertz stiffness, so the pair needs a stiffness of its own"
    )]
    Unmixable(usize, usize),
    /// Two materials attract in different ways, and no override says how they attract each other.
    #[error(
        "materials {0} and {1} have different kinds of attraction, so the pair needs one of its own"
    )]
    UnlikeAttractions(usize, usize),
}
