//! The hybrid as a `Subspace`.

use glam::DVec3;
use granule_klt::{Body, Cluster, Dynamics, ModeCount};
use granule_mcp::{Contact, ContactProblem, Image, Sphere, Subspace, Twist, conformance};

use crate::{PAPER, bar, full, gripped, hybrid, random, strip, sway, trained};

/// A hybrid in motion with supports, two pieces and free particles, and all its pairs.
fn moving(body: Body, held: u32) -> (Body, Dynamics, Vec<[usize; 2]>) {
    let (body, count) = (gripped(body, held, sway(0.2, 9.0)), 48);
    let cluster = Cluster::Particles(
        (held..held + 10)
            .chain(count - held - 8..count - held)
            .collect(),
    );
    let model = trained(&body, 0.2, None, |training| {
        (training.cluster, training.modes) = (cluster, ModeCount::Count(4))
    })
    .0;
    let mut dynamics = hybrid(&body, &model);
    dynamics.advance(40).unwrap();
    let pairs = (0..count as usize).flat_map(|first| (0..first).map(move |second| [first, second]));
    (body, dynamics, pairs.collect())
}

#[test]
fn it_passes_the_conformance_suite() {
    for (body, dynamics, pairs) in [moving(strip(3, 16, PAPER), 3), moving(bar(2, 24, PAPER), 4)] {
        let (subspace, mut problem, mut random) = (
            dynamics.subspace(),
            ContactProblem::default(),
            random(5, false),
        );
        for (linear, &mass) in dynamics.velocities().into_iter().zip(&body.masses) {
            problem.add_sphere(Sphere::solid(
                0.5,
                mass,
                Twist {
                    linear,
                    ..Twist::ZERO
                },
            ));
        }
        let mut contact = |normal: DVec3| {
            let mut contact = Contact::new(normal.normalize());
            (
                contact.target,
                contact.compliance,
                contact.friction,
                contact.rolling,
            ) = (3.0 * random().x, 300.0, 0.2, 0.02);
            contact
        };
        let is_weighted = |&&[first, second]: &&[usize; 2]| {
            subspace.weight(first as u32, Some(second as u32)) != 1.0
        };
        let is_dropped =
            |&[first, second]: &[usize; 2]| !subspace.keeps(first as u32, Some(second as u32));
        assert!(pairs.iter().filter(is_weighted).count() > 4 && pairs.iter().any(is_dropped));
        for &[first, second] in pairs
            .iter()
            .filter(|pair| is_weighted(pair) || (pair[0] - pair[1] < 4 && pair[0] % 2 == 0))
        {
            problem.add_contact(
                first,
                Some(second),
                contact(body.positions[first] - body.positions[second]),
            );
        }
        problem.add_contact(8, None, contact(DVec3::ONE));
        conformance::check(&problem, &subspace).unwrap();
    }
}

#[test]
fn a_step_is_that_of_explicit_p_and_q() {
    for (body, mut dynamics, pairs) in
        [moving(strip(3, 16, PAPER), 3), moving(bar(2, 24, PAPER), 4)]
    {
        let subspace = dynamics.subspace();
        let forces_at = |positions: &[DVec3], is_reduced: bool| {
            let mut forces = vec![DVec3::ZERO; positions.len()];
            for &[first, second] in &pairs {
                let (offset, sides) = (
                    positions[first] - positions[second],
                    (first as u32, Some(second as u32)),
                );
                let weight = if is_reduced {
                    f64::from(subspace.keeps(sides.0, sides.1)) * subspace.weight(sides.0, sides.1)
                } else {
                    1.0
                };
                let force =
                    -2.0 * weight * PAPER.slope(offset.length_squared(), crate::NEUTRAL) * offset;
                (forces[first], forces[second]) = (forces[first] + force, forces[second] - force);
            }
            forces
        };
        // What the model learned is the force at rest that the sample misses.
        let rest = full(&body).rest().to_vec();
        let now = Vec::from_iter(
            rest.iter()
                .zip(dynamics.displacements())
                .map(|(rest, displacement)| rest + displacement),
        );
        let [kept, kept_at_rest, all_at_rest] = [
            forces_at(&now, true),
            forces_at(&rest, true),
            forces_at(&rest, false),
        ];
        let force =
            |particle: usize| kept[particle] - kept_at_rest[particle] + all_at_rest[particle];
        let row = |particle: usize, wanted: u32| match subspace.image(particle as u32) {
            Image::Modal { basis, row } if basis == wanted => Some(subspace.modes(basis).row(row)),
            _ => None,
        };
        let before = dynamics.velocities();
        dynamics.set_time_step(1e-11, 0.0).unwrap();
        dynamics.advance(1).unwrap();
        for (particle, (before, after)) in before.iter().zip(dynamics.velocities()).enumerate() {
            let expected = match subspace.image(particle as u32) {
                Image::Own => force(particle) / body.masses[particle],
                Image::Modal { basis, .. } => {
                    let restricted = |mode: usize| {
                        (0..now.len())
                            .filter_map(|other| Some(row(other, basis)?[mode].dot(force(other))))
                            .sum::<f64>()
                    };
                    row(particle, basis)
                        .unwrap()
                        .iter()
                        .enumerate()
                        .map(|(mode, shape)| shape * restricted(mode))
                        .sum()
                }
                _ => continue,
            };
            assert!(
                ((after - before) / 1e-11).distance(expected) < 1e-5 * expected.length() + 1e-3,
                "{particle}: {} {expected}",
                (after - before) / 1e-11
            );
        }
    }
}
