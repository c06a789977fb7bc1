//! The box that the camera shows when the page opens.

use super::bodies::Bodies;
use super::extent::Extent;

/// Material is followed beyond the machine by this share of the machine's diagonal. What goes farther is spill.
const MARGIN: f64 = 0.2;

/// A plane, such as the floor under a hopper, is part of the machine if it is within this many of its diagonals.
const PLANE_REACH: f64 = 2.0;

/// Frames the machine and the material in it. `start` is the box around the material in the first frame that has any,
/// and `material` the box around it in all frames.
pub(super) fn opening_view(start: Extent, material: Extent, bodies: &Bodies) -> Extent {
    if material.is_empty() || bodies.extent.is_empty() {
        return material.union(bodies.extent);
    }
    // The bodies are shown whole, unless they would dwarf the material.
    let shown = (bodies.extent).intersection(material.grown(material.diagonal()));
    let machine = shown.union(start);
    let middle = machine.min.midpoint(machine.max);
    let feet = (bodies.planes.iter())
        .map(|&[point, normal]| middle + normal * normal.dot(point - middle))
        .filter(|foot| foot.distance(middle) <= PLANE_REACH * machine.diagonal());
    let site = machine.union(Extent::around(feet));
    machine.union(material.intersection(site.grown(MARGIN * site.diagonal())))
}
