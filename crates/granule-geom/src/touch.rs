//! Where a sphere can touch a shape: one place for each local minimum of distance.
//!
//! Over a shared edge or vertex, several triangles have the same nearest point, and beside it the neighbours' nearest
//! points lie on that edge. Counting each would stiffen the wall and make a flat mesh bumpy. Such duplicates are told
//! from the second face of a groove by geometry alone, so a mesh needs no connectivity.

use glam::DVec3;

use crate::{Shape, Touch};

/// A contact point counts only if it stands out of every nearer tangent plane by this fraction of its distance from the
/// sphere's centre. Faces that meet at less than about 0.1 degrees are then one surface.
const FLAT: f64 = 1e-6;

/// A contact point also lies on another triangle if it is within this fraction of its distance from the centre.
const SHARED: f64 = 1e-3;

/// The part of a shape near one place, so that many spheres there can be tested after one search of the shape.
///
/// A patch does not borrow its shape, so its memory can be reused. Every method must be given the shape of the last
/// [`select`](Self::select) or [`narrow`](Self::narrow), and touches that were found on that shape. With another
/// shape it may panic or give a wrong answer. Positions are in the shape's own coordinates.
///
/// ```
/// use granule_geom::{Patch, Shape, glam::DVec3};
///
/// let (floor, mut patch) = (Shape::Plane { point: DVec3::ZERO, normal: DVec3::Z }, Patch::default());
/// assert!(patch.select(&floor, DVec3::ZERO, 2.0));
/// assert_eq!(patch.touches(&floor, DVec3::Z * 0.25, 0.5)[0].distance, 0.25);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Patch {
    pub(crate) pieces: Vec<u32>,
    candidates: Vec<Touch>,
    touches: Vec<Touch>,
}

impl Patch {
    /// Selects the part of `shape` within `reach` of `centre`. Returns false only if there is none.
    pub fn select(&mut self, shape: &Shape, centre: DVec3, reach: f64) -> bool {
        self.pieces.clear();
        shape.pieces_near(centre, reach, &mut self.pieces);
        !self.pieces.is_empty()
    }

    /// Like [`select`](Self::select), but faster, because it searches only a `wider` patch of the same shape.
    pub fn narrow(&mut self, wider: &Self, shape: &Shape, centre: DVec3, reach: f64) -> bool {
        let Shape::Mesh(mesh) = shape else {
            return self.select(shape, centre, reach);
        };
        self.pieces.clear();
        let pieces = wider.pieces.iter();
        (self.pieces).extend(pieces.filter(|&&piece| !mesh.is_beyond(piece, centre, reach)));
        !self.pieces.is_empty()
    }

    /// Gives what [`Shape::touches`] does, if the ball of radius `reach` around `point` is inside the selected one.
    #[inline(always)]
    pub fn touches(&mut self, shape: &Shape, point: DVec3, reach: f64) -> &[Touch] {
        let (candidates, touches) = (&mut self.candidates, &mut self.touches);
        candidates.clear();
        for &piece in &self.pieces {
            if let Some(touch) = shape.nearest_within(piece, point, reach) {
                candidates.push(touch);
            }
        }
        if candidates.len() > 1 {
            Self::keep_separate(shape, point, candidates, touches);
            std::mem::swap(candidates, touches);
        }
        candidates
    }

    /// The result of the last call to [`touches`](Self::touches).
    #[inline(always)]
    pub fn found(&self) -> &[Touch] {
        &self.candidates
    }

    /// Replaces `touches` with the candidates that are distinct contacts, nearest first.
    fn keep_separate(
        shape: &Shape,
        point: DVec3,
        candidates: &mut [Touch],
        touches: &mut Vec<Touch>,
    ) {
        candidates.sort_unstable_by(|a, b| {
            a.distance
                .total_cmp(&b.distance)
                .then(a.piece.cmp(&b.piece))
        });
        touches.clear();
        for (rank, touch) in candidates.iter().enumerate() {
            let is_behind = |nearer: &Touch| {
                nearer.distance - touch.distance * touch.normal.dot(nearer.normal)
                    <= FLAT * touch.distance
            };
            let foot = point - touch.normal * touch.distance;
            let is_shared = |nearer: &Touch| {
                matches!(shape, Shape::Mesh(_))
                    && shape
                        .nearest_within(nearer.piece, foot, SHARED * touch.distance)
                        .is_some()
            };
            if !touches.iter().any(is_behind) && !candidates[..rank].iter().any(is_shared) {
                touches.push(*touch);
            }
        }
    }
}

impl Shape {
    /// The separate places within `reach` of `point` that a sphere there could touch, nearest first.
    pub fn touches(&self, point: DVec3, reach: f64) -> Vec<Touch> {
        let mut patch = Patch::default();
        patch.select(self, point, reach);
        patch.touches(self, point, reach);
        patch.candidates
    }
}
