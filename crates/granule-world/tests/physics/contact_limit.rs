//! The limit on a step's contacts.

use granule_world::StepError;

use super::*;

#[test]
fn a_step_with_more_contacts_than_the_limit_fails_before_anything_moves() {
    let mut world = world(material(SOFT, 0.2, 0.5, 0.0));
    world.add_body(Body::new(floor(), 0)).unwrap();
    let heights = [0.999, 2.998, 4.997].map(|radii| radii * RADIUS);
    for height in heights {
        let particle = Particle::new(DVec3::Z * height, DIAMETER, 0);
        world.add_particle(particle).unwrap();
    }
    world.limit_contacts(2);
    assert_eq!(
        world.step(&mut Resolved).unwrap_err(),
        StepError::TooManyContacts(3)
    );
    assert!(world.particles().map(|it| it.position.z).eq(heights));
    world.limit_contacts(3);
    assert_eq!(world.step(&mut Resolved).unwrap().contacts, 3);
}
