//! What a batch needs beyond that of spheres when its sides may be [small bodies](super::small_bodies).
//!
//! With `w = r ω` the spin in a side's slot, `ℓ` the lever from its centre of mass to the contact point over `r`, and
//! `J = r² I⁻¹`, the point moves at `v + w × ℓ`, and an impulse `p` changes `w` by `J (ℓ × p)`. The blocks of `G M⁻¹ Gᵀ`
//! are no longer multiples of the identity, so each row is relaxed with the greatest response of its block.

use glam::{Mat3, Vec3};

use super::small_bodies::SmallBodies;
use crate::reduced::Reduced;
use crate::rows::{ContactRows, Row, WIDTH};
use crate::{Image, Pair, Problem, Subspace};

/// One side of each contact of a batch.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct Arm {
    /// The lever `ℓ`.
    pub lever: [Row; 3],
    /// The entries xx, yy and zz of `J`, and its entries yz, zx and xy.
    pub tensor: [[Row; 3]; 2],
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct Levers {
    /// The second is zero at a boundary.
    pub arms: [Arm; 2],
    /// What a unit normal impulse adds to the relative velocity of the surfaces, and the part of that along the normal.
    pub normal_response: [Row; 3],
    pub normal_diagonal: Row,
    /// The inverse of the greatest response to a tangential impulse.
    pub tangent_mass: Row,
    /// A bound on the response to a couple, in the units of [`Rolling`](super::batch::Rolling).
    pub spin_diagonal: Row,
}

impl Arm {
    #[inline(always)]
    fn tensor(&self, lane: usize) -> Mat3 {
        let [own, across] = [0, 1].map(|part| ContactRows::get(&self.tensor[part], lane));
        Mat3::from_cols(
            Vec3::new(own.x, across.z, across.y),
            Vec3::new(across.z, own.y, across.x),
            Vec3::new(across.y, across.x, own.z),
        )
    }

    /// What turning adds to the velocity of the contact point under a unit impulse.
    #[inline(always)]
    fn response(&self, lane: usize, impulse: Vec3) -> Vec3 {
        let lever = ContactRows::get(&self.lever, lane);
        (self.tensor(lane) * lever.cross(impulse)).cross(lever)
    }
}

impl Levers {
    /// Writes the arms of these pairs, and replaces their radii in `rows` by those of their slots. Returns the sum of
    /// both sides' inverse masses.
    #[inline(always)]
    pub fn write_arms(
        &mut self,
        (reduced, bodies): (&Reduced<impl Problem, impl Subspace>, &SmallBodies),
        pairs: &[Pair; WIDTH],
        mass_unit: f64,
        rows: &mut ContactRows,
    ) -> Row {
        let mut inverse_masses = [0.0; WIDTH];
        self.arms[1] = Arm::default();
        for (lane, pair) in pairs.iter().enumerate() {
            let normal = ContactRows::get(&rows.normal, lane);
            let sides = [
                Some((pair.first(), -normal)),
                pair.second().zip(Some(normal)),
            ];
            for (side, (sphere, outward)) in sides.into_iter().flatten().enumerate() {
                let (radius, inverse_mass, lever, tensor) =
                    match (bodies.of(sphere), reduced.image(sphere)) {
                        (Some(body), Image::Rigid { offset, .. }) => {
                            let own = reduced.problem.spheres()[sphere].radius as f32;
                            let lever = (offset.as_vec3() + outward * own) / body.radius as f32;
                            let tensor = body.inverse_rim_mass(mass_unit);
                            (body.radius, body.inverse_mass, lever, tensor)
                        }
                        _ => {
                            let own = reduced.response(sphere);
                            let tensor = Mat3::IDENTITY * (own.inverse_rim_mass * mass_unit) as f32;
                            (own.radius, own.inverse_mass, outward, tensor)
                        }
                    };
                let (arm, [x, y, z]) = (&mut self.arms[side], tensor.to_cols_array_2d());
                ContactRows::put(&mut arm.lever, lane, lever);
                ContactRows::put(&mut arm.tensor[0], lane, Vec3::new(x[0], y[1], z[2]));
                ContactRows::put(&mut arm.tensor[1], lane, Vec3::new(y[2], z[0], x[1]));
                rows.radii[side][lane] = radius as f32;
                inverse_masses[lane] += (inverse_mass * mass_unit) as f32;
            }
        }
        inverse_masses
    }

    /// Works out the responses from the arms. `near` is the first side's [`lever`](super::batch::Rolling::lever) for
    /// rolling.
    #[inline(always)]
    pub fn write_responses(&mut self, normals: &[Row; 3], inverse_masses: &Row, near: &Row) {
        let [first, second] = &self.arms;
        for lane in 0..WIDTH {
            let response = |to: Vec3| {
                to * inverse_masses[lane] + first.response(lane, to) + second.response(lane, to)
            };
            let normal = ContactRows::get(normals, lane);
            let [u, v] = tangents(normal);
            let (along_normal, along_u, along_v) = (response(normal), response(u), response(v));
            ContactRows::put(&mut self.normal_response, lane, along_normal);
            self.normal_diagonal[lane] = along_normal.dot(normal);
            // The greater eigenvalue of the tangential block is `mean + hypot(spread, off-diagonal)`.
            let (uu, vv, uv) = (along_u.dot(u), along_v.dot(v), along_u.dot(v));
            let (mean, spread) = (0.5 * (uu + vv), 0.5 * (uu - vv));
            self.tangent_mass[lane] = 1.0 / (mean + (spread * spread + uv * uv).sqrt());
            // The greatest absolute row sum bounds the eigenvalues of the block for couples.
            let [near, far] = [near[lane], 1.0 - near[lane]];
            let block = first.tensor(lane) * (near * near) + second.tensor(lane) * (far * far);
            self.spin_diagonal[lane] = (block.abs() * Vec3::ONE).max_element();
        }
    }
}

/// Two unit tangents, found without a branch (Duff and others, "Building an orthonormal basis, revisited").
#[inline(always)]
fn tangents(Vec3 { x, y, z }: Vec3) -> [Vec3; 2] {
    let sign = 1f32.copysign(z);
    let scale = -1.0 / (sign + z);
    [
        Vec3::new(1.0 + sign * x * x * scale, sign * x * y * scale, -sign * x),
        Vec3::new(x * y * scale, sign + y * y * scale, -y),
    ]
}
