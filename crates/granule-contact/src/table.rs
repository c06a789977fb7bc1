//! The contact law for each pair of materials, and the rules by which their values are mixed.

use crate::law::damping_ratio;
use crate::{Adhesion, ContactLaw, Material, MaterialError, PairOverride, Spring, Stiffness};

/// Materials by index, and the law for each pair of them.
#[derive(Clone, Debug)]
pub struct MaterialTable {
    materials: Vec<Material>,
    /// The law between materials `i` and `j` is at index `i * materials.len() + j`.
    laws: Vec<ContactLaw>,
}

impl MaterialTable {
    /// Computes the law for every pair. Friction, rolling, restitution and attraction take the smaller value, linear
    /// springs their harmonic mean, and Hertz solids their effective modulus. Later overrides win over earlier ones.
    pub fn new(
        materials: Vec<Material>,
        overrides: &[PairOverride],
    ) -> Result<Self, MaterialError> {
        materials.iter().try_for_each(Material::validate)?;
        let count = materials.len();
        let mut named = overrides.iter().flat_map(|pair| pair.between);
        if let Some(unknown) = named.find(|&index| index >= count) {
            return Err(MaterialError::Unknown(unknown));
        }
        let mut laws = Vec::with_capacity(count * count);
        for (row, column) in (0..count).flat_map(|row| (0..count).map(move |column| (row, column)))
        {
            let (first, second) = (row.min(column), row.max(column));
            let mut sides = [materials[first], materials[second]];
            let orders = [[first, second], [second, first]];
            for pair in overrides
                .iter()
                .filter(|pair| orders.contains(&pair.between))
            {
                sides = sides.map(|side| pair.applied_to(side));
                sides[0].validate()?;
            }
            let law = mix(sides).ok_or(MaterialError::Unmixable(first, second))?;
            let attracts = |side: &Material| {
                side.cohesion > 0.0 || side.adhesion.is_some_and(|own| own.attracts())
            };
            if sides.iter().all(attracts) && !law.attracts() {
                return Err(MaterialError::UnlikeAttractions(first, second));
            }
            laws.push(law);
        }
        Ok(Self { materials, laws })
    }

    /// The materials, in the order given.
    pub fn materials(&self) -> &[Material] {
        &self.materials
    }

    /// The laws of all pairs of materials, in no promised order.
    pub fn laws(&self) -> &[ContactLaw] {
        &self.laws
    }

    /// The greatest gap across which any law attracts spheres of at least this radius, as a share of their mean radius.
    pub fn reach(&self, least_radius: f64) -> f64 {
        // A JKR bond is longest beside the smallest `r*`, which is half of the least radius.
        let radius = 0.5 * least_radius;
        let adhesive = self.laws.iter().filter(|law| law.adhesion.is_some());
        adhesive
            .map(|law| law.bond(radius, true).range / radius)
            .fold(ContactLaw::COHESION_RANGE, f64::max)
    }

    /// The law between two materials. It is rigid for two wall materials (no density) whose springs cannot be mixed.
    ///
    /// # Panics
    /// If an index is out of range.
    #[inline]
    pub fn law(&self, first: usize, second: usize) -> &ContactLaw {
        let count = self.materials.len();
        &self.laws[first * count..][..count][second]
    }
}

fn mix([first, second]: [Material; 2]) -> Option<ContactLaw> {
    let compliance = |young: f64, poisson: f64| (1.0 - poisson * poisson) / young;
    let spring = match (first.stiffness, second.stiffness) {
        (Stiffness::Linear(a), Stiffness::Linear(b)) => Spring::Linear(a * (2.0 * b / (a + b))),
        (
            Stiffness::Hertz { young, poisson },
            Stiffness::Hertz {
                young: other_young,
                poisson: other_poisson,
            },
        ) => Spring::Hertz(
            1.0 / (compliance(young, poisson) + compliance(other_young, other_poisson)),
        ),
        _ if first.density.or(second.density).is_none() => Spring::Linear(f64::INFINITY),
        _ => return None,
    };
    let restitution = first.restitution.min(second.restitution);
    Some(ContactLaw {
        spring,
        restitution,
        damping: damping_ratio(restitution),
        friction: first.friction.min(second.friction),
        rolling: first.rolling.min(second.rolling),
        twisting: first.twisting && second.twisting,
        cohesion: first.cohesion.min(second.cohesion),
        adhesion: (first.adhesion.zip(second.adhesion))
            .and_then(|(own, other)| own.mixed(other))
            .filter(Adhesion::attracts),
    })
}
