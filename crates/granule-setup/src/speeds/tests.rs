use granule_geom::Shape;
use granule_world::{Free, Motor};

use super::*;

/// A free cube with a corner at this point.
fn cube(min: DVec3) -> Body {
    let max = min + 0.1;
    let mut body = Body::new(Shape::Box { min, max }, 0);
    body.motion = Motion::Free(Free::default());
    body
}

fn hinge(body: usize, base: Option<usize>, point: DVec3, speed: Option<f64>) -> Joint {
    let axis = DVec3::new(0.2, 1.0, point.x.sin());
    let mut joint = Joint::new(body, JointKind::Hinge { point, axis });
    joint.base = base;
    joint.motor = speed.map(|speed| Motor::new(Goal::Speed(speed.into())));
    joint
}

/// Whether `body` hangs on a joint, by a walk from the joint's body that avoids its base.
fn hangs(body: usize, on: &Joint, bodies: &[Body], joints: &[Joint]) -> bool {
    let (mut reached, mut next) = (Vec::new(), vec![on.body]);
    while let Some(own) = next.pop() {
        let is_free = matches!(bodies[own].motion, Motion::Free(_));
        if is_free && on.base != Some(own) && !reached.contains(&own) {
            reached.push(own);
            for joint in joints {
                next.extend(joint.base.filter(|_| joint.body == own));
                next.extend((joint.base == Some(own)).then_some(joint.body));
            }
        }
    }
    reached.contains(&body)
}

#[test]
fn the_fastest_body_of_a_tangle_of_joints_is_that_found_by_trying_each() {
    let mut state = 1_u64;
    let mut below = |limit: usize| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 33) as usize % limit
    };
    let extent = Aabb::around([DVec3::ZERO]).grown(10.0);
    for _ in 0..300 {
        let count = 3 + below(10);
        let places = Vec::from_iter(
            (0..count).map(|_| DVec3::from([(); 3].map(|()| below(90) as f64 / 10.0))),
        );
        let mut bodies = Vec::from_iter(places.iter().copied().map(cube));
        let velocity = (DVec3::X * below(9) as f64).into();
        bodies[0].motion = Motion::Slide { velocity };
        let joints = Vec::from_iter((0..below(2 * count)).map(|_| {
            let (body, speed) = (1 + below(count - 1), below(3).checked_sub(1));
            let base = Some(below(count)).filter(|&base| base != body);
            hinge(
                body,
                base,
                places[below(count)],
                speed.map(|it| 1.0 + it as f64),
            )
        }));

        let (linkage, mut expected) = (Linkage::new(&bodies, &joints), 0.0_f64);
        for (rank, &body) in linkage.bodies.iter().enumerate() {
            let mut chain = Vec::new();
            for joint in &joints {
                let is_moved = linkage
                    .moved_by(joint)
                    .iter()
                    .any(|run| run.contains(&rank));
                assert_eq!(is_moved, hangs(body, joint, &bodies, &joints));
                chain.extend(is_moved.then_some(joint));
            }
            let points = surface_points(&bodies[body], extent);
            let carriers = chain.iter().filter_map(|joint| joint.base).chain([body]);
            let carried = greatest(carriers.map(|carrier| own_speed(&bodies[carrier], &points)));
            expected = expected.max(carried + motor_speed(&chain, &points));
        }
        assert_eq!(fastest(&bodies, &joints, extent), expected);
    }
}

#[test]
fn the_work_on_a_chain_of_motors_follows_its_length() {
    for is_reversed in [false, true] {
        let effort = |links: usize| {
            let number = |link: usize| if is_reversed { links - 1 - link } else { link };
            let place = |link: usize| DVec3::X * 0.11 * link as f64;
            let bodies = Vec::from_iter((0..links).map(|body| cube(place(number(body)))));
            let joints = Vec::from_iter((0..links).map(|link| {
                hinge(
                    number(link),
                    link.checked_sub(1).map(number),
                    place(link),
                    Some(1.0),
                )
            }));
            let extent = Aabb::around([place(0), place(links)]);
            Search::new(&bodies, &joints, extent).run().effort
        };
        // Trying each body would take 64 times the work for 8 times the length.
        assert!(effort(2048) < 12 * effort(256));
    }
}
