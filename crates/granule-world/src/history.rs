//! The last step's impulses, which start the next solve.
//!
//! Each is kept as the impulse that its force would give in the longest step, so that it stays valid as the step changes.
//!
//! Links are kept under each particle's *key*: its index among the active particles when they were recorded. Recording
//! and looking up then walk memory in order, which they would not if they went by element.

use fearless_simd::{Simd, f32x16, prelude::*, u32x8, u32x16};
use glam::{DVec3, Vec3};
use granule_contact::Network;
use granule_mcp::{ContactRows, Impulse, Pair, WIDTH, prefetch};

use crate::contacts::Contacts;
use crate::{EngineTypes, State, StateError, Stored};

/// A wall contact takes over the last step's impulse only if the cosine between their normals is above this.
const SAME_PLACE: f32 = 0.8;

/// The key of a particle that has no links.
const UNKNOWN: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct History {
    /// For each pair of particles, a link from the lesser key to the greater, with the impulse on the former.
    pairs: Network<Impulse>,
    /// For each wall contact, a link from the particle's key to the body's number, with the normal and the impulse.
    walls: Network<(Vec3, Impulse)>,
    /// The element of each key.
    elements: Vec<u32>,
    /// The key of each element. An entry is out of date unless `elements` maps it back to that element.
    keys: Vec<u32>,
}

impl History {
    /// Remembers a step's loaded contacts. `elements` are its active particles, and `scale` turns its impulses into those
    /// of the longest step.
    pub fn record(
        &mut self,
        elements: &[u32],
        contacts: &Contacts,
        [between, at_walls]: [&[(u32, Pair)]; 2],
        impulses: &[Impulse],
        scale: f64,
    ) {
        if self.elements != elements {
            self.elements.clear();
            elements.iter().for_each(|&element| self.add_key(element));
        }
        let impulse = |index: u32| impulses[index as usize].scaled(scale);
        let between = between.iter().map(|&(index, pair)| {
            let second = pair.second().unwrap_or_default();
            (pair.first() as u32, second as u32, impulse(index))
        });
        self.pairs.refill(elements.len(), between);
        let at_walls = at_walls.iter().map(|&(index, _)| {
            let touch = &contacts.walls[index as usize - contacts.first_wall()].touch;
            let value = (touch.normal.as_vec3(), impulse(index));
            (touch.particle, touch.body, value)
        });
        self.walls.refill(elements.len(), at_walls);
    }

    fn add_key(&mut self, element: u32) {
        if self.keys.len() <= element as usize {
            self.keys.resize(element as usize + 1, UNKNOWN);
        }
        self.keys[element as usize] = self.elements.len() as u32;
        self.elements.push(element);
    }

    fn key(&self, element: u32) -> u32 {
        let key = self.keys.get(element as usize).copied();
        key.filter(|&key| self.elements.get(key as usize) == Some(&element))
            .unwrap_or(UNKNOWN)
    }

    /// Replaces `keys` with the keys of these elements.
    pub fn look_up(&self, elements: &[u32], keys: &mut Vec<u32>) {
        keys.clear();
        match self.elements == elements {
            true => keys.extend(0..elements.len() as u32),
            false => keys.extend(elements.iter().map(|&element| self.key(element))),
        }
    }

    /// An element's key, which it is given if it has none.
    fn claim_key(&mut self, element: u32) -> u32 {
        if self.key(element) == UNKNOWN {
            self.add_key(element);
        }
        self.key(element)
    }

    /// Adds the impulse that one element got from another, unless that pair already has one.
    pub fn remember_pair(&mut self, first: u32, second: u32, impulse: Impulse) {
        let [first, second] = [first, second].map(|element| self.claim_key(element));
        if self.between(first, second) == Impulse::ZERO {
            let on_lesser = facing(impulse, first < second);
            (self.pairs).insert(first.min(second), first.max(second), on_lesser);
        }
    }

    /// Adds the impulse that an element got from a body, unless that place already has one.
    pub fn remember_wall(&mut self, element: u32, body: u32, normal: DVec3, impulse: Impulse) {
        let key = self.claim_key(element);
        if self.at_wall(key, body, std::iter::once(normal), 0) == Impulse::ZERO {
            self.walls.insert(key, body, (normal.as_vec3(), impulse));
        }
    }

    /// Drops every contact of the elements that pass a test.
    pub fn forget(&mut self, is_gone: impl Fn(u32) -> bool) {
        let stays = Vec::from_iter(self.elements.iter().map(|&element| !is_gone(element)));
        let pairs =
            (self.pairs.iter()).filter(|link| stays[link.0 as usize] && stays[link.1 as usize]);
        let walls = self.walls.iter().filter(|link| stays[link.0 as usize]);
        let (pairs, walls) = (Vec::from_iter(pairs), Vec::from_iter(walls));
        self.pairs.refill(stays.len(), pairs.into_iter());
        self.walls.refill(stays.len(), walls.into_iter());
    }

    /// Prefetches the links of the particles with these keys, if the keys are still consecutive.
    pub fn prefetch(&self, keys: &[u32]) {
        if let [first, .., last] = *keys
            && last.wrapping_sub(first) as usize == keys.len() - 1
        {
            let (others, values) = self.pairs.stretch(first..=last);
            prefetch(others);
            prefetch(values);
        }
    }

    /// The impulse that the particle with the key `first` got from that with `second`.
    #[inline(always)]
    pub fn between(&self, first: u32, second: u32) -> Impulse {
        let on_lesser = self.pairs.get(first.min(second), first.max(second));
        facing(*on_lesser, first < second)
    }

    /// [`between`](Self::between) for sixteen pairs, whose sides have these `keys`: linear, then angular, by component.
    #[inline(always)]
    pub fn between_each<S: Simd>(
        &self,
        simd: S,
        pairs: &[Pair; WIDTH],
        keys: &[u32],
        rows: &mut [[[f32; WIDTH]; 3]; 2],
    ) {
        // Short loops let the processor overlap the cache misses of many lanes.
        let [mut firsts, mut seconds] = [[0; WIDTH]; 2];
        for (lane, pair) in pairs.iter().enumerate() {
            firsts[lane] = keys[pair.first()];
            seconds[lane] = keys[pair.second().unwrap_or(usize::MAX)];
        }
        let mut found = [&Impulse::ZERO; WIDTH];
        for (lane, found) in found.iter_mut().enumerate() {
            let (first, second) = (firsts[lane], seconds[lane]);
            let other = first.max(second);
            *found = self.pairs.get_by(
                first.min(second),
                other,
                #[inline(always)]
                |others| u32x8::from_slice(simd, others).simd_eq(other).to_bitmask(),
            );
        }
        for (lane, on_lesser) in found.into_iter().enumerate() {
            // The compiler would otherwise use gather instructions, which are slower.
            let on_lesser = std::hint::black_box(on_lesser);
            ContactRows::put(&mut rows[0], lane, on_lesser.linear);
            ContactRows::put(&mut rows[1], lane, on_lesser.angular);
        }
        let is_lesser =
            u32x16::from_slice(simd, &firsts).simd_lt(u32x16::from_slice(simd, &seconds));
        // Choosing between a value and its opposite would become a masked store, which AMD's processors are slow at.
        let signs = is_lesser.select(f32x16::splat(simd, 1.0), f32x16::splat(simd, -1.0));
        let signs = std::hint::black_box(signs);
        for row in rows.as_flattened_mut() {
            (f32x16::from_slice(simd, row) * signs).store_slice(row);
        }
    }

    /// The last step's impulse for one of the contacts that a particle has with a body. `normals` are those of all these
    /// contacts, and `which` picks one.
    ///
    /// Contacts are matched by direction and not by triangle, so the load carries over as a particle crosses a mesh.
    #[inline]
    pub fn at_wall(
        &self,
        key: u32,
        body: u32,
        normals: impl Iterator<Item = DVec3> + Clone,
        which: usize,
    ) -> Impulse {
        let mut sum = Impulse::ZERO;
        for (_, (normal, impulse)) in self.walls.links(key).filter(|link| link.0 == body) {
            let likenesses = normals.clone().map(|now| now.as_vec3().dot(normal));
            let nearest = likenesses.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            if nearest.is_some_and(|(place, likeness)| place == which && likeness > SAME_PLACE) {
                sum = sum + impulse;
            }
        }
        sum
    }

    /// Each pair of elements, with the impulse on the first.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, u32, Impulse)> {
        let element = |key: u32| self.elements[key as usize];
        (self.pairs.iter())
            .map(move |(first, second, impulse)| (element(first), element(second), impulse))
    }

    /// Each element at a wall, with the body's number, the normal and the impulse.
    pub fn walls(&self) -> impl Iterator<Item = (u32, u32, Vec3, Impulse)> {
        (self.walls.iter()).map(|(key, body, (normal, impulse))| {
            (self.elements[key as usize], body, normal, impulse)
        })
    }

    pub fn save(&self, state: &mut State) {
        state.put("world.history.elements", &self.elements);
        save_links(&self.pairs, "world.history.pairs", state);
        save_links(&self.walls, "world.history.walls", state);
    }

    /// `places` is the number of elements that have ever been given out.
    pub fn restored(state: &State, places: usize) -> Result<Self, StateError> {
        let mut history = Self::default();
        for element in state.get::<Vec<u32>>("world.history.elements")? {
            let is_new = (element as usize) < places && history.key(element) == UNKNOWN;
            StateError::unless(is_new, "world.history.elements")?;
            history.add_key(element);
        }
        let keys = history.elements.len() as u32;
        history.pairs = links([keys, keys], "world.history.pairs", state)?;
        history.walls = links([keys, u32::MAX], "world.history.walls", state)?;
        Ok(history)
    }
}

/// An impulse on the side that it is kept for, or else its opposite, which the other side got.
fn facing(impulse: Impulse, is_same_side: bool) -> Impulse {
    impulse.scaled(if is_same_side { 1.0 } else { -1.0 })
}

fn save_links<T: Stored<EngineTypes> + Copy + Default>(
    network: &Network<T>,
    name: &str,
    state: &mut State,
) {
    let links = (network.iter()).map(|(owner, other, value)| ([owner, other], value));
    Stored::<EngineTypes>::save(&[&Vec::from_iter(links)], name, state);
}

/// Saved links, whose two sides must be below `ends`.
fn links<T: Stored<EngineTypes> + Copy + Default>(
    ends: [u32; 2],
    name: &str,
    state: &State,
) -> Result<Network<T>, StateError> {
    let mut network = Network::default();
    let saved: Vec<Vec<([u32; 2], T)>> = Stored::<EngineTypes>::load(1, name, state)?;
    for ([owner, other], value) in saved.into_iter().flatten() {
        StateError::unless(owner < ends[0] && other < ends[1], name)?;
        network.insert(owner, other, value);
    }
    Ok(network)
}
