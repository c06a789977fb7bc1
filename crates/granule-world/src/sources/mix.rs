//! The grains of a source: their sizes, materials and shapes, in their proportions.
//!
//! One number from 0 to 1 picks a grain. Each ingredient has a stretch of that range as long as its share of the grains, and the
//! place within the stretch is the quantile of the size. So evenly spread numbers give every proportion at once.

use super::Sizes;
use super::sizes::Quantiles;
use crate::error::{require, require_positive};
use crate::particles::volume;
use crate::physics::Physics;
use crate::{Clump, SetupError, World};

/// One kind of grain in a mix.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ingredient {
    /// Its share of the mass.
    pub share: f64,
    /// The grains' diameters.
    pub sizes: Sizes,
    /// The index of their material in the material table.
    pub material: usize,
    /// Their shape, if they are not spheres.
    pub clump: Option<Clump>,
}

impl Ingredient {
    /// An ingredient with these fields.
    pub fn new(share: f64, sizes: Sizes, material: usize, clump: Option<Clump>) -> Self {
        Self {
            share,
            sizes,
            material,
            clump,
        }
    }

    /// The diameter of the ball that holds any of its grains, in m, if its sizes are valid.
    pub fn greatest_width(&self) -> Result<f64, SetupError> {
        Ok(self.sizes.range()?.1 * self.clump.as_ref().map_or(1.0, Clump::widest_share))
    }

    /// A source's own grains, which have the share that those of its `mix` leave, followed by those.
    pub(super) fn all(
        sizes: &Sizes,
        material: usize,
        clump: &Option<Clump>,
        mix: &[Self],
    ) -> Vec<Self> {
        let share = 1.0 - mix.iter().map(|other| other.share).sum::<f64>();
        let own = Self::new(share, sizes.clone(), material, clump.clone());
        [own].into_iter().chain(mix.iter().cloned()).collect()
    }
}

/// What a number of grains comes to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tally {
    /// Their mass, in kg.
    pub mass: f64,
    /// Their solid volume, in m³.
    pub volume: f64,
    /// The number of their spheres.
    pub spheres: u64,
}

/// An ingredient that has been checked.
#[derive(Clone, Debug)]
pub(super) struct Kind {
    pub material: usize,
    pub clump: Option<Clump>,
    quantiles: Quantiles,
    density: f64,
    disc_thickness: Option<f64>,
    /// The radius of the ball that holds a grain, divided by the grain's diameter.
    reach: f64,
    /// The share of all grains that are of earlier kinds, and of this one.
    below: f64,
    share: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Grain<'a> {
    pub kind: &'a Kind,
    /// The diameter of a sphere of its volume, in m.
    pub diameter: f64,
}

impl Grain<'_> {
    pub fn volume(self) -> f64 {
        volume(self.diameter, self.kind.disc_thickness)
    }

    pub fn mass(self) -> f64 {
        self.kind.density * self.volume()
    }

    /// The radius of the ball that it needs for itself.
    pub fn radius(self) -> f64 {
        self.kind.reach * self.diameter
    }

    /// The volume of that ball, or of its disc.
    pub fn room(self) -> f64 {
        volume(2.0 * self.radius(), self.kind.disc_thickness)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Mix {
    pub kinds: Vec<Kind>,
    /// For each kind, the diameter of its grain of mean volume.
    typical: Vec<f64>,
}

impl Mix {
    pub fn new(ingredients: &[Ingredient], physics: &Physics) -> Result<Self, SetupError> {
        require(
            !ingredients.is_empty(),
            "a source's ingredients",
            "at least one",
        )?;
        let (mut kinds, mut typical) = (Vec::new(), Vec::new());
        for Ingredient {
            share,
            sizes,
            material,
            clump,
        } in ingredients
        {
            require_positive(*share, "each ingredient's share, and what the others leave")?;
            let quantiles = Quantiles::new(sizes)?;
            let (smallest, largest) = quantiles.range;
            physics.mass_of(smallest, *material)?;
            physics.mass_of(largest, *material)?;
            (clump.iter()).try_for_each(|clump| clump.check(largest, physics))?;
            let diameter = quantiles.typical();
            typical.push(diameter);
            kinds.push(Kind {
                material: *material,
                clump: clump.clone(),
                quantiles,
                density: physics.density_of(*material)?,
                disc_thickness: physics.settings.disc_thickness,
                reach: 0.5 * clump.as_ref().map_or(1.0, Clump::widest_share),
                below: 0.0,
                share: share / physics.mass_of(diameter, *material)?,
            });
        }
        let (all, mut below) = (kinds.iter().map(|kind| kind.share).sum::<f64>(), 0.0);
        for kind in &mut kinds {
            (kind.below, kind.share) = (below, kind.share / all);
            below += kind.share;
        }
        Ok(Self { kinds, typical })
    }

    /// The grain that a number from 0 to 1 picks.
    pub fn grain(&self, pick: f64) -> Grain<'_> {
        let later = self.kinds.partition_point(|kind| kind.below <= pick);
        let kind = &self.kinds[later.saturating_sub(1)];
        let diameter = kind
            .quantiles
            .at(((pick - kind.below) / kind.share).min(1.0));
        Grain { kind, diameter }
    }

    /// So many grains in the right proportions. Those of each kind come largest first.
    pub fn grains(&self, count: usize) -> impl Iterator<Item = Grain<'_>> {
        (0..count)
            .rev()
            .map(move |rank| self.grain((rank as f64 + 0.5) / count as f64))
    }

    /// The mean, by number, of some value of each kind's grain of mean volume.
    pub fn mean(&self, value: impl Fn(Grain) -> f64) -> f64 {
        let each = self.kinds.iter().zip(&self.typical);
        each.map(|(kind, &diameter)| kind.share * value(Grain { kind, diameter }))
            .sum()
    }

    /// The radius of the ball that holds any of the grains.
    pub fn greatest_radius(&self) -> f64 {
        let each = self
            .kinds
            .iter()
            .map(|kind| kind.reach * kind.quantiles.range.1);
        each.fold(0.0, f64::max)
    }
}

impl World {
    /// What a fill of so many grains with these [ingredients](crate::Fill::ingredients) comes to.
    pub fn tally(&self, ingredients: &[Ingredient], count: usize) -> Result<Tally, SetupError> {
        let mut tally = Tally::default();
        for grain in Mix::new(ingredients, &self.physics)?.grains(count) {
            tally.mass += grain.mass();
            tally.volume += grain.volume();
            tally.spheres += grain.kind.clump.as_ref().map_or(1, Clump::len) as u64;
        }
        Ok(tally)
    }
}
