//! Contacts by component, as the vectorised solver takes them.

use glam::Vec3;

use crate::{Contact, Problem};

/// The number of contacts in a [`ContactRows`]. It is the same for every instruction set.
pub const WIDTH: usize = 16;

/// One number for each contact of a batch.
pub(crate) type Row = [f32; WIDTH];

/// The fields of sixteen [`Contact`]s in `f32`, for [`Problem::rows`]. Each contact has one index, its lane, in every
/// array. A vector is stored as its x, y and z, each for all lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
#[non_exhaustive]
pub struct ContactRows {
    /// [`Contact::normal`].
    pub normal: [Row; 3],
    /// [`Contact::target`].
    pub target: Row,
    /// [`Contact::compliance`].
    pub compliance: Row,
    /// [`Contact::final_target`].
    pub final_target: Row,
    /// [`Contact::rigid_below`].
    pub rigid_below: Row,
    /// [`Contact::friction`].
    pub friction: Row,
    /// [`Contact::rolling`].
    pub rolling: Row,
    /// [`Contact::attraction`].
    pub attraction: Row,
    /// 0 where [`Contact::twisting`] is set, and 1 where spin about the normal is free.
    pub free_twist: Row,
    /// The linear and the angular part of [`Contact::surface`]. Unused between two spheres.
    pub surface: [[Row; 3]; 2],
    /// The linear and the angular part of [`Contact::guess`].
    pub guess: [[Row; 3]; 2],
    /// The radii of the first and the second sphere, in m. The second is unused at a boundary.
    pub radii: [Row; 2],
    /// [`Contact::rebounds`], as a bit for each lane.
    pub rebounds: u16,
}

impl ContactRows {
    /// Writes a vector to one lane of a field. Like the other methods, it panics unless `lane` is below [`WIDTH`].
    #[inline(always)]
    pub fn put(rows: &mut [Row; 3], lane: usize, vector: Vec3) {
        (rows[0][lane], rows[1][lane], rows[2][lane]) = vector.into();
    }

    /// Reads the vector in one lane of a field.
    #[inline(always)]
    pub fn get(rows: &[Row; 3], lane: usize) -> Vec3 {
        Vec3::new(rows[0][lane], rows[1][lane], rows[2][lane])
    }

    /// Writes a contact to one lane. The lane's radii are left as they are.
    #[inline]
    pub fn set(&mut self, lane: usize, contact: &Contact) {
        Self::put(&mut self.normal, lane, contact.normal.as_vec3());
        self.target[lane] = contact.target as f32;
        self.compliance[lane] = contact.compliance as f32;
        self.final_target[lane] = contact.final_target as f32;
        self.rigid_below[lane] = contact.rigid_below as f32;
        self.friction[lane] = contact.friction as f32;
        self.rolling[lane] = contact.rolling as f32;
        self.attraction[lane] = contact.attraction as f32;
        self.free_twist[lane] = f32::from(u8::from(!contact.twisting));
        self.rebounds = self.rebounds & !(1 << lane) | u16::from(contact.rebounds) << lane;
        let (surface, guess) = (contact.surface, contact.guess);
        Self::put(&mut self.surface[0], lane, surface.linear.as_vec3());
        Self::put(&mut self.surface[1], lane, surface.angular.as_vec3());
        Self::put(&mut self.guess[0], lane, guess.linear);
        Self::put(&mut self.guess[1], lane, guess.angular);
    }

    /// Fills the lanes, radii included, by asking `problem` for the contacts with these indices one by one. It stops at
    /// the first index that repeats `indices[0]`, and panics if one is out of range.
    pub fn set_each(&mut self, problem: &(impl Problem + ?Sized), indices: &[u32; WIDTH]) {
        for (lane, &index) in indices.iter().enumerate() {
            if lane > 0 && index == indices[0] {
                break;
            }
            let pair = problem.pairs()[index as usize];
            let sides = [pair.first(), pair.second().unwrap_or(pair.first())];
            for (radii, side) in self.radii.iter_mut().zip(sides) {
                radii[lane] = problem.spheres()[side].radius as f32;
            }
            self.set(lane, &problem.contact(index as usize));
        }
    }
}

/// The lanes whose bits are set, in ascending order.
#[inline(always)]
pub fn set_bits(mut bits: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = bits.trailing_zeros() as usize;
        bits &= bits.wrapping_sub(1);
        (lane < WIDTH).then_some(lane)
    })
}
