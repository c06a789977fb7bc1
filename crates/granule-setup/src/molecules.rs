//! The molecules of a LAMMPS file, which become clumps where the scene can hold them.

use std::collections::BTreeMap;

use glam::{DMat3, DVec3};
use granule_format::limits::MOST_MEMBERS;
use granule_format::{Reduction, figure};
use granule_geom::{Cell, MassProperties};
use granule_io::{ParticleFile, ParticleRow};

use crate::file::Request;

/// A molecule is scattered if an atom is farther from the first than this many times all their diameters together.
const SCATTERED: f64 = 2.0;

/// A molecule of more atoms than this is more like a bed than a grain, unless its spheres overlap by this share of the
/// distance at which they touch.
const MOST_LOOSE_ATOMS: usize = 20;
const GRAIN_OVERLAP: f64 = 0.1;

/// The share of a sphere's own inertia that is counted when a file gives no spins. It only keeps a straight grain from
/// having no inertia about its axis.
const NO_SPIN_WEIGHT: f64 = 1e-9;

/// Readies the file's molecules to be clumps. LAMMPS also uses molecule ids as mere labels, so where they cannot be
/// clumps their atoms are taken as loose spheres. Returns a warning, if there is cause for one.
pub(crate) fn adopt(file: &mut ParticleFile, request: &Request<'_>) -> Option<String> {
    let at = request.at.key("path");
    let mut molecules = BTreeMap::<u64, Vec<&mut ParticleRow>>::new();
    for row in &mut file.rows {
        if let Some(id) = row.clump {
            molecules.entry(id).or_default().push(row);
        }
    }
    let cell = Cell::new(request.scene.spans()).unwrap_or(Cell::OPEN);
    let (mut scattered, mut bed) = (None, None);
    let obstacle = molecules.iter().find_map(|(id, atoms)| {
        let spheres = spheres(atoms, request.scale, &cell);
        let reach = (spheres.iter().map(|sphere| sphere.0.length())).fold(0.0, f64::max);
        if reach > SCATTERED * spheres.iter().map(|sphere| 2.0 * sphere.1).sum::<f64>() {
            scattered.get_or_insert((*id, reach));
        }
        if bed.is_none() && is_like_a_bed(&spheres) {
            bed = Some((*id, spheres.len()));
        }
        obstacle(*id, atoms, &spheres, &cell, request)
    });
    if let Some(obstacle) = obstacle {
        file.separate_molecules();
        return Some(at.warning(
            format!("this file's molecules are taken as loose spheres, since {obstacle}"),
            "remove the `mol` column or the `Molecules` section if they are not rigid grains",
        ));
    }
    for atoms in molecules.values_mut() {
        move_rigidly(atoms, request.scale, &cell);
    }
    let scattered = scattered.map(|(id, reach)| at.warning(
        format!("molecule {id} is one rigid grain, but its spheres are {} m apart", figure(reach)),
        "give image flags if it crosses a periodic face, or remove `mol` or `Molecules` if it is no grain",
    ));
    scattered.or(bed.map(|(id, count)| at.warning(
        format!("molecule {id} is taken as one rigid grain, though its {count} spheres hardly overlap"),
        "remove the `mol` column or the `Molecules` section if its ids only label loose particles",
    )))
}

/// Whether these spheres are many, and none of the first few overlaps another as those of a grain do.
fn is_like_a_bed(spheres: &[(DVec3, f64)]) -> bool {
    let is_sunk = |(index, one): (usize, &(DVec3, f64))| {
        let mut later = spheres[index + 1..].iter();
        later.any(|other| one.0.distance(other.0) < (1.0 - GRAIN_OVERLAP) * (one.1 + other.1))
    };
    spheres.len() > MOST_LOOSE_ATOMS
        && !(spheres.iter().enumerate().take(MOST_LOOSE_ATOMS)).any(is_sunk)
}

/// Each atom's offset from the first and its radius, in the scene's lengths.
fn spheres(atoms: &[&mut ParticleRow], scale: f64, cell: &Cell) -> Vec<(DVec3, f64)> {
    let offset = |atom: &ParticleRow| cell.shortest((atom.position - atoms[0].position) * scale);
    Vec::from_iter((atoms.iter()).map(|atom| (offset(atom), 0.5 * atom.diameter * scale)))
}

/// Why a molecule cannot be a clump in this scene, if it cannot.
fn obstacle(
    id: u64,
    atoms: &[&mut ParticleRow],
    spheres: &[(DVec3, f64)],
    cell: &Cell,
    request: &Request<'_>,
) -> Option<String> {
    let scene = request.scene;
    let material = |atom: &ParticleRow| request.material_name(atom).1.map(str::to_owned);
    let is_too_wide = || {
        let periods = cell.period().to_array().into_iter();
        let period = periods.filter(|&it| it > 0.0).fold(f64::INFINITY, f64::min);
        let reach_from = |centre: DVec3| {
            (spheres
                .iter()
                .map(|sphere| sphere.0.distance(centre) + sphere.1))
            .fold(0.0, f64::max)
        };
        // The centre of mass is costly, and cannot more than double the reach from the first atom.
        8.0 * reach_from(DVec3::ZERO) >= period
            && 4.0 * reach_from(MassProperties::of_spheres(spheres).0.centre) >= period
    };
    Some(if scene.planar.is_some() {
        "a planar scene cannot have clumps".into()
    } else if scene.is_lone_elastic_body() {
        "an elastic body cannot have clumps".into()
    } else if matches!(scene.reduction, Some(Reduction::VelocityField { .. })) {
        "a velocity field cannot carry clumps".into()
    } else if atoms.len() > MOST_MEMBERS {
        format!("molecule {id} has more than the {MOST_MEMBERS} spheres of a clump")
    } else if atoms
        .iter()
        .any(|atom| material(atom) != material(atoms[0]))
    {
        format!("molecule {id} has several materials, and a clump has one")
    } else if is_too_wide() {
        format!("molecule {id} is over half as wide as the periodic cell")
    } else {
        return None;
    })
}

/// Gives the atoms the rigid motion that has their momentum and angular momentum. A clump takes its motion from its
/// first sphere, but a file may hold velocities without spins, or ones that were set atom by atom.
fn move_rigidly(atoms: &mut [&mut ParticleRow], scale: f64, cell: &Cell) {
    let is_spinless = atoms.iter().all(|atom| atom.spin == DVec3::ZERO);
    if is_spinless && atoms.iter().all(|atom| atom.velocity == atoms[0].velocity) {
        return;
    }
    let offsets = Vec::from_iter(spheres(atoms, scale, cell).iter().map(|it| it.0 / scale));
    let volume = |atom: &ParticleRow| atom.diameter * atom.diameter * atom.diameter;
    let total: f64 = atoms.iter().map(|atom| volume(atom)).sum();
    let (mut centre, mut velocity) = (DVec3::ZERO, DVec3::ZERO);
    for (atom, offset) in atoms.iter().zip(&offsets) {
        centre += volume(atom) / total * offset;
        velocity += volume(atom) / total * atom.velocity;
    }
    let weight = if is_spinless { NO_SPIN_WEIGHT } else { 1.0 };
    let (mut inertia, mut momentum) = (DMat3::ZERO, DVec3::ZERO);
    for (atom, offset) in atoms.iter().zip(&offsets) {
        let (share, arm) = (volume(atom) / total, offset - centre);
        let own = weight * 0.1 * atom.diameter * atom.diameter;
        let outer = DMat3::from_cols(arm * arm.x, arm * arm.y, arm * arm.z);
        inertia += (DMat3::IDENTITY * (own + arm.length_squared()) - outer) * share;
        momentum += share * (arm.cross(atom.velocity - velocity) + own * atom.spin);
    }
    let spin = inertia.inverse() * momentum;
    for (atom, offset) in atoms.iter_mut().zip(&offsets) {
        (atom.velocity, atom.spin) = (velocity + spin.cross(offset - centre), spin);
    }
}
