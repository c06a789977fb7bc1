//! The world's clumps: those that the step moves, and those that a reduction has parked.
//!
//! A reduction knows only spheres. It parks, places and frees a clump's spheres like any others, so a parked clump's own state
//! goes out of date, and is found again from its spheres when it is needed.

use std::collections::BTreeSet;

use glam::{DMat3, DQuat, DVec3};
use granule_geom::Cell;

use super::{ClumpState, Presence, Store};
use crate::{Particle, RigidState, State, StateError};

/// Spheres count as lying in one line if none is further from it than this share of the clump's length.
const IN_LINE: f64 = 1e-6;

#[derive(Debug, Default)]
pub(crate) struct Clumps {
    free: Vec<ClumpState>,
    /// The clumps of which any sphere is parked, each with the number of those spheres.
    parked: Vec<(ClumpState, usize)>,
    /// By element, where each sphere's clump is. The list ends at the last element that was ever in a clump.
    places: Vec<Place>,
    /// The number of clumps that have both parked and free spheres.
    divided: usize,
}

/// The index of a clump in one of the two lists.
#[derive(Clone, Copy, Debug, Default)]
enum Place {
    #[default]
    NoClump,
    Free(u32),
    Parked(u32),
}

impl Clumps {
    pub fn save(&self, state: &mut State) {
        state.put("world.clumps", &self.free);
        let parked = Vec::from_iter(self.parked().cloned());
        state.put("world.parked_clumps", &parked);
    }

    /// The saved clumps, whose spheres are in this store.
    pub fn restored(state: &State, store: &Store) -> Result<Self, StateError> {
        let free: Vec<ClumpState> = state.get("world.clumps")?;
        let parked: Option<Vec<ClumpState>> = state.get_if_saved("world.parked_clumps")?;
        let lists = [(free, false), (parked.unwrap_or_default(), true)];
        let mut all = Self::default();
        for (clumps, is_parked) in lists {
            for clump in clumps {
                let fits = |&(element, place): &(u32, DVec3)| {
                    let is_alike =
                        |sphere: &Particle| (sphere.presence != Presence::Free) == is_parked;
                    place.is_finite()
                        && store.get(element).is_some_and(is_alike)
                        && all.of(element).is_none()
                };
                let spheres = clump.members.len();
                let distinct = BTreeSet::from_iter(clump.members.iter().map(|member| member.0));
                let is_whole =
                    spheres > 0 && distinct.len() == spheres && clump.members.iter().all(fits);
                StateError::unless(is_whole, "world.clumps")?;
                match is_parked {
                    true => all.push_parked(clump, spheres),
                    false => all.push(clump),
                }
            }
        }
        Ok(all)
    }

    /// The clumps that the step moves, in the order in which the solver numbers them.
    pub fn free(&self) -> &[ClumpState] {
        &self.free
    }

    pub fn free_mut(&mut self) -> &mut [ClumpState] {
        &mut self.free
    }

    pub fn parked(&self) -> impl Iterator<Item = &ClumpState> {
        self.parked.iter().map(|entry| &entry.0)
    }

    /// Whether every clump is either wholly parked or wholly free.
    pub fn are_whole(&self) -> bool {
        self.divided == 0
    }

    /// The clump that an element is a sphere of, if any.
    #[inline]
    pub fn of(&self, element: u32) -> Option<&ClumpState> {
        match *self.places.get(element as usize)? {
            Place::NoClump => None,
            Place::Free(index) => Some(&self.free[index as usize]),
            Place::Parked(index) => Some(&self.parked[index as usize].0),
        }
    }

    pub fn push(&mut self, clump: ClumpState) {
        mark(
            &mut self.places,
            &clump,
            Place::Free(self.free.len() as u32),
        );
        self.free.push(clump);
    }

    fn push_parked(&mut self, clump: ClumpState, parked_spheres: usize) {
        let place = Place::Parked(self.parked.len() as u32);
        mark(&mut self.places, &clump, place);
        self.divided += usize::from(parked_spheres < clump.members.len());
        self.parked.push((clump, parked_spheres));
    }

    /// Calls `keep` on each free clump in order, with its index, and drops those for which it returns false.
    pub fn retain_free(&mut self, mut keep: impl FnMut(usize, &mut ClumpState) -> bool) {
        let (mut seen, mut kept) = (0, 0);
        self.free.retain_mut(|clump| {
            let is_kept = keep(seen as usize, clump);
            if !is_kept {
                mark(&mut self.places, clump, Place::NoClump);
            } else if kept < seen {
                mark(&mut self.places, clump, Place::Free(kept));
            }
            (seen, kept) = (seen + 1, kept + u32::from(is_kept));
            is_kept
        });
    }

    /// Takes note that a free particle has been parked. The first such sphere takes its clump out of the step.
    pub fn note_parked(&mut self, element: u32) {
        match self.places.get(element as usize) {
            Some(&Place::Free(index)) => {
                let clump = self.free.swap_remove(index as usize);
                if let Some(moved) = self.free.get(index as usize) {
                    mark(&mut self.places, moved, Place::Free(index));
                }
                self.push_parked(clump, 1);
            }
            Some(&Place::Parked(index)) => {
                let (clump, parked) = &mut self.parked[index as usize];
                *parked += 1;
                self.divided -= usize::from(*parked == clump.members.len());
            }
            _ => {}
        }
    }

    /// Takes note that a parked particle has been freed. The last such sphere gives its clump back to the step.
    pub fn note_freed(&mut self, element: u32, store: &Store, cell: &Cell) {
        let Some(&Place::Parked(index)) = self.places.get(element as usize) else {
            return;
        };
        let (clump, parked) = &mut self.parked[index as usize];
        self.divided += usize::from(*parked == clump.members.len());
        *parked -= 1;
        if *parked > 0 {
            return;
        }
        self.divided -= 1;
        let (mut clump, _) = self.parked.swap_remove(index as usize);
        if let Some((moved, _)) = self.parked.get(index as usize) {
            mark(&mut self.places, moved, Place::Parked(index));
        }
        clump.state = clump.state_of_spheres(store, cell);
        self.push(clump);
    }
}

fn mark(places: &mut Vec<Place>, clump: &ClumpState, place: Place) {
    for &(element, _) in &clump.members {
        places.resize(places.len().max(element as usize + 1), Place::NoClump);
        places[element as usize] = place;
    }
}

impl ClumpState {
    /// The state that puts the spheres where they are now, and moves them as the first one moves.
    pub fn state_of_spheres(&self, store: &Store, cell: &Cell) -> RigidState {
        let (first, first_place) = (&store[self.members[0].0], self.members[0].1);
        // For each sphere, the way to it from the first: before the clump's rotation, and as it is now.
        let ways = self.members.iter().map(|&(element, place)| {
            let now = cell.shortest(store[element].position - first.position);
            [place - first_place, now]
        });
        let farthest = |distance: &dyn Fn(DVec3) -> f64| {
            let by_distance =
                |a: &[DVec3; 2], b: &[DVec3; 2]| distance(a[0]).total_cmp(&distance(b[0]));
            ways.clone().max_by(by_distance).unwrap_or_default()
        };
        let along = farthest(&DVec3::length_squared);
        let across = farthest(&|way| way.cross(along[0]).length_squared());
        let rotation = if along[0] == DVec3::ZERO {
            self.state.rotation
        } else if across[0].reject_from(along[0]).length() <= IN_LINE * along[0].length() {
            // A row of spheres is the same at any angle about its axis.
            let old_axis = self.state.rotation * along[0].normalize();
            DQuat::from_rotation_arc(old_axis, along[1].normalize()) * self.state.rotation
        } else {
            let [own, now] = [0, 1].map(|when| {
                let axes = [along[when], along[when].cross(across[when])].map(DVec3::normalize);
                DMat3::from_cols(axes[0], axes[1], axes[0].cross(axes[1]))
            });
            DQuat::from_mat3(&(now * own.transpose()))
        };
        let mut state = self.state;
        state.rotation = rotation.normalize();
        let to_centre = state.rotation * -first_place;
        state.centre = cell.wrap(first.position + to_centre);
        state.twist = first.twist().at(to_centre);
        state
    }
}
