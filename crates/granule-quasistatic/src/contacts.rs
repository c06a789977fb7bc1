//! Contacts, one at a time and in `f64` (Eq. 1 to 6, with overlaps positive).

use std::array::from_fn;

use granule_contact::Spring;
use granule_geom::{BoxTree, MovingSphere, close_pairs_in_order, sort_spatially};
use granule_state::{State, StateError};

use crate::Packing;
use crate::vector::{dot, longest, plus, scaled, to_dvec3};

/// Two particles that may touch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair<const D: usize> {
    pub sides: [u32; 2],
    /// For each axis, the number of cell lengths to add to the second particle's position.
    pub image: [i8; D],
}

/// A neighbour list: the pairs that are within a skin of touching, and the particles that are so near a wall.
#[derive(Clone, Debug)]
pub(crate) struct Neighbours<const D: usize> {
    pub pairs: Vec<Pair<D>>,
    pub near_walls: Vec<u32>,
    pub wall_tree: BoxTree,
    /// All particles, in spatial order.
    pub order: Vec<u32>,
    pub skin: f64,
    /// The positions and the cell's lengths when the list was made.
    positions: Vec<[f64; D]>,
    size: [f64; D],
}

/// A particle that overlaps another, or a wall.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact<const D: usize> {
    pub first: usize,
    /// The other particle, or `None` at a wall.
    pub second: Option<usize>,
    /// The unit normal, which points toward the first particle.
    pub normal: [f64; D],
    /// The distance between the centres, or from the wall to the centre.
    pub length: f64,
    pub overlap: f64,
    pub force: f64,
}

impl<const D: usize> Contact<D> {
    /// Adds a vector to the first side's entry, and takes it from the second's.
    #[inline(always)]
    pub fn spread(&self, vector: [f64; D], sums: &mut [[f64; D]]) {
        sums[self.first] = plus(sums[self.first], 1.0, vector);
        if let Some(second) = self.second {
            sums[second] = plus(sums[second], -1.0, vector);
        }
    }

    /// The first side's entry less the second's.
    #[inline(always)]
    pub fn difference(&self, values: &[[f64; D]]) -> [f64; D] {
        self.second.map_or(values[self.first], |second| {
            plus(values[self.first], -1.0, values[second])
        })
    }
}

/// The power of the overlap that the force follows.
pub(crate) fn exponent(spring: Spring) -> f64 {
    match spring {
        Spring::Linear(_) => 1.0,
        _ => 1.5,
    }
}

impl<const D: usize> Neighbours<D> {
    /// Lists the neighbours of a packing whose positions are in the cell. The skin is made thinner if the cell is
    /// small.
    pub fn new(packing: &Packing<D>, skin: f64) -> Self {
        let skin = skin.min(packing.greatest_skin());
        let (positions, radii, size) = (&packing.positions, &packing.radii, packing.size);
        let grown = |(&position, radius): (&[f64; D], &f64)| {
            MovingSphere::at_rest(to_dvec3(position), radius + 0.5 * skin)
        };
        let spheres: Vec<_> = positions.iter().zip(radii).map(grown).collect();
        let mut order = Vec::from_iter(0..spheres.len() as u32);
        sort_spatially(&mut order, |index| spheres[index as usize].centre);
        let within = close_pairs_in_order(&spheres, &order).into_iter();
        let mut pairs = Vec::from_iter(within.map(|sides| Pair {
            sides,
            image: [0; D],
        }));
        for sides in (packing.cell()).pairs_across(spheres.len(), |index| spheres[index]) {
            let [first, second] = sides.map(|side| positions[side as usize]);
            let image = from_fn(|axis| match packing.periodic[axis] {
                true => ((first[axis] - second[axis]) / size[axis]).round() as i8,
                false => 0,
            });
            pairs.push(Pair { sides, image });
        }
        let wall_tree = packing.wall_tree();
        let is_near = |&index: &u32| {
            let (mut is_near, reach) = (false, radii[index as usize] + skin);
            packing.walls_near(&wall_tree, positions[index as usize], reach, |_, _| {
                is_near = true
            });
            is_near
        };
        Self {
            order,
            pairs,
            near_walls: (0..radii.len() as u32).filter(is_near).collect(),
            wall_tree,
            skin,
            positions: positions.clone(),
            size,
        }
    }

    /// Keeps under a name what the list was made from. The order of its pairs decides the rounding of the forces.
    pub fn save(&self, state: &mut State, name: &str) {
        state.put(&format!("{name}.positions"), &self.positions);
        state.put(&format!("{name}.size"), &self.size);
    }

    /// The list that [`save`](Self::save) kept for this packing, which was made with this `skin`.
    pub fn restore(
        packing: &Packing<D>,
        skin: f64,
        state: &State,
        name: &str,
    ) -> Result<Self, StateError> {
        let mut listed = packing.clone();
        listed.restore(state, name)?;
        Ok(Self::new(&listed, skin))
    }

    /// Makes the list again if it may miss a contact.
    pub fn renew(&mut self, packing: &mut Packing<D>, skin: f64) {
        let stretch: [f64; D] = from_fn(|axis| packing.size[axis] / self.size[axis]);
        // A gap closes by the two particles' motion off the affine path, and by the squeeze of the cell.
        let non_affine = (packing.positions.iter().zip(&self.positions))
            .map(|(now, then)| from_fn::<_, D, _>(|axis| now[axis] - then[axis] * stretch[axis]));
        let squeezed = (stretch.iter()).fold(0.0, |most, stretch| (1.0 - stretch).abs().max(most));
        // The packing's own `walls` do not follow the cell, so the squeeze acts over its whole diagonal.
        let span = if packing.walls.is_empty() {
            packing.widest() + self.skin
        } else {
            dot(packing.size, packing.size).sqrt()
        };
        if 2.0 * longest(non_affine) + squeezed * span > self.skin {
            packing.wrap();
            *self = Self::new(packing, skin);
        }
    }

    /// The vector from a pair's second centre to its first.
    #[inline(always)]
    pub fn offset(pair: &Pair<D>, packing: &Packing<D>) -> [f64; D] {
        let first = packing.positions[pair.sides[0] as usize];
        let second = packing.positions[pair.sides[1] as usize];
        from_fn(|axis| {
            first[axis] - second[axis] - f64::from(pair.image[axis]) * packing.size[axis]
        })
    }

    /// Replaces `contacts` with the packing's.
    pub fn contacts(&self, packing: &Packing<D>, contacts: &mut Vec<Contact<D>>) {
        let (radii, spring) = (&packing.radii, packing.spring);
        contacts.clear();
        for pair in &self.pairs {
            let [first, second] = pair.sides.map(|side| side as usize);
            let offset = Self::offset(pair, packing);
            let (reach, squared) = (radii[first] + radii[second], dot(offset, offset));
            if squared < reach * reach {
                let length = squared.sqrt();
                let normal = if length > 0.0 {
                    scaled(offset, length.recip())
                } else {
                    from_fn(|axis| f64::from(axis == 0))
                };
                let force = spring.force(reach - length, radii[first] * radii[second] / reach);
                contacts.push(Contact {
                    first,
                    second: Some(second),
                    normal,
                    length,
                    overlap: reach - length,
                    force,
                });
            }
        }
        for first in self.near_walls.iter().map(|&index| index as usize) {
            let position = packing.positions[first];
            packing.walls_near(&self.wall_tree, position, radii[first], |normal, length| {
                let overlap = radii[first] - length;
                contacts.push(Contact {
                    first,
                    second: None,
                    normal,
                    length,
                    overlap,
                    force: spring.force(overlap, radii[first]),
                });
            });
        }
    }
}

impl<const D: usize> Packing<D> {
    /// The gradient of the energy, which is minus the net force on each particle.
    pub(crate) fn gradient_of(&self, contacts: &[Contact<D>]) -> Vec<[f64; D]> {
        let mut gradient =
            Vec::from_iter(self.volumes().map(|volume| scaled(self.weight, -volume)));
        for contact in contacts {
            contact.spread(scaled(contact.normal, -contact.force), &mut gradient);
        }
        gradient
    }

    pub(crate) fn elastic_energy(&self, contacts: &[Contact<D>]) -> f64 {
        let work =
            (contacts.iter()).fold(0.0, |sum, contact| sum + contact.force * contact.overlap);
        work / (exponent(self.spring) + 1.0)
    }

    /// The potential energy of the particles' weights, which is zero at the origin.
    pub(crate) fn weight_energy(&self) -> f64 {
        if self.weight == [0.0; D] {
            return 0.0;
        }
        -self.work_of_weights(&self.positions)
    }

    /// The work that the weights do when each particle moves by its shift.
    pub(crate) fn work_of_weights(&self, shifts: &[[f64; D]]) -> f64 {
        let work = |(volume, &shift): (f64, _)| volume * dot(self.weight, shift);
        self.volumes().zip(shifts).map(work).sum()
    }

    /// Validates the packing and finds its contacts, with a neighbour list that is used only once.
    pub(crate) fn contacts(&self) -> Result<Vec<Contact<D>>, crate::PackingError> {
        self.validate()?;
        let (mut wrapped, mut contacts) = (self.clone(), Vec::new());
        wrapped.wrap();
        Neighbours::new(&wrapped, 1e-6 * self.mean_diameter()).contacts(&wrapped, &mut contacts);
        Ok(contacts)
    }
}
