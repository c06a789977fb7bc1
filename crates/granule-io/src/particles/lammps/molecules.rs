//! Molecules, which are LAMMPS's rigid grains, and joining those that a periodic face of the box cuts in two.

use glam::{BVec3, DVec3};

use super::Atom;
use super::frame_box::FrameBox;
use crate::error::Fault;
use crate::number;

/// What a file tells of its atoms' periodic images.
#[derive(Clone, Copy)]
pub(super) struct Images<'a> {
    pub(super) bounds: &'a FrameBox,
    /// The axes along which the atoms' image flags are known.
    pub(super) known: BVec3,
}

/// Reads a molecule's id. An atom that is in none has 0 in LAMMPS, and may have -1 elsewhere.
pub(super) fn id(text: &str, line: usize) -> Result<Option<u64>, Fault> {
    const NAME: &str = "the molecule";
    let id = number::label(number::finite(text, NAME, line)?, NAME, line)?;
    Ok(id.filter(|&id| id > 0))
}

/// Moves the atoms of each molecule to the side of the box on which its first atom is. An atom that is alone in its
/// molecule becomes a loose sphere. Returns the index and former position of each atom that stays in a molecule.
pub(super) fn make_whole(atoms: &mut [Atom], images: Option<Images<'_>>) -> Vec<(usize, DVec3)> {
    let member = |(index, atom): (usize, &Atom)| Some((atom.row.clump?, index));
    let mut members = Vec::from_iter(atoms.iter().enumerate().filter_map(member));
    members.sort_unstable();
    let mut former = Vec::new();
    for molecule in members.chunk_by(|one, next| one.0 == next.0) {
        if let [(_, only)] = *molecule {
            atoms[only].row.clump = None;
            continue;
        }
        former.extend((molecule.iter()).map(|&(_, index)| (index, atoms[index].row.position)));
        let Some(Images { bounds, known }) = images else {
            continue;
        };
        let first_image = atoms[molecule[0].1].image;
        for &[(_, previous), (_, index)] in molecule.array_windows() {
            let position = atoms[index].row.position;
            // Without image flags, the image nearest to the previous atom is taken.
            let nearest = (bounds.periods(atoms[previous].row.position - position, !known)).round();
            let periods = DVec3::select(known, atoms[index].image - first_image, nearest);
            atoms[index].row.position = bounds.moved(position, periods);
        }
    }
    former
}
