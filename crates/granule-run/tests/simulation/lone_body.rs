//! A scene whose particles are all one elastic body.

use super::*;

#[test]
fn a_lone_body_has_a_world_without_contacts_and_takes_no_outside_force() {
    let mut simulation = build(BEAM, &[]);
    simulation.advance(0.01).unwrap();
    assert!(simulation.contacts().is_empty());
    assert_eq!(simulation.world().particle_count(), 24);
    assert_eq!(simulation.progress().reduction_level, None);
    let refusal = simulation.set_forces(&[9], &[DVec3::X]).unwrap_err();
    assert!(refusal.to_string().contains("elastic body"), "{refusal}");
}

#[test]
fn a_measure_counts_the_mass_of_a_lone_body_that_falls_through_a_plane() {
    let overrides = [
        "elastic.supports={}",
        "duration=0.1",
        r#"measures={"gate": Flow(point: (0, 0, -0.02), normal: (0, 0, -1))}"#,
    ];
    let simulation = build(BEAM, &overrides);
    let mass = simulation.overview().mass;
    let summary = fs::read(run(simulation).path().join("summary.json")).unwrap();
    let summary: serde_json::Value = serde_json::from_slice(&summary).unwrap();
    let passed = summary["measures"]["gate"]["total"].as_f64().unwrap();
    assert_near(passed, mass, 1e-9 * mass);
    assert_eq!(summary["warnings"], serde_json::json!([]));
}

#[test]
fn atoms_that_are_too_light_for_the_solver_can_be_a_lone_body() {
    let argon = r#"Scene(
        duration: 1e-12,
        materials: {"argon": (density: 2300)},
        particles: [Lattice(cell: (4e-10, 4e-10, 4e-10), repeats: (2, 2, 2), diameter: 3.8e-10, material: "argon")],
        elastic: (potential: LennardJones(epsilon: 1.65e-21, sigma: 3.4e-10)),
    )"#;
    let (mut simulation, folder) = (build(argon, &[]), TempDir::new().unwrap());
    simulation.advance(2e-13).unwrap();
    let path = folder.path().join("atoms.gcp");
    simulation.save(&path).unwrap();
    let mut twin = Simulation::load(&path, SimdLevel::best()).unwrap();
    simulation.advance(2e-13).unwrap();
    twin.advance(2e-13).unwrap();
    assert_eq!(state(&mut simulation), state(&mut twin));
    assert!(simulation.particles()[0].mass < 1e-25);
}
