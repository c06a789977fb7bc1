//! Adding and removing particles and bodies between steps.

use granule_run::granule_world::Particle;
use granule_run::{Recording, Run};
use proptest::prelude::*;

use super::saving::assert_goes_on;
use super::*;

const EMPTY: &str = r#"Scene(
    duration: 20,
    materials: {"ore": (density: 2000, stiffness: Linear(5000), restitution: 0.5, friction: 0.5)},
    bodies: {"floor": (shape: Plane(point: (0, 0, 0), normal: (0, 0, 1)), material: "ore")},
    particles: [],
    output: (frames: false),
)"#;

const PEANUTS: [&str; 2] = ["particles.0.clump=peanut", "particles.0.count=40"];

fn ball(position: [f64; 3]) -> Particle {
    Particle::new(position.into(), 0.01, 0)
}

fn weight(simulation: &mut Simulation) -> f64 {
    9.81 * simulation
        .each_particle()
        .map(|particle| particle.mass)
        .sum::<f64>()
}

fn lowest_ids(simulation: &mut Simulation, count: usize) -> Vec<u64> {
    let mut particles = simulation.particles();
    particles.sort_by(|a, b| a.position.z.total_cmp(&b.position.z));
    particles[..count]
        .iter()
        .map(|particle| particle.id)
        .collect()
}

#[test]
fn a_ball_that_is_added_to_an_empty_scene_bounces_as_its_restitution_says() {
    let mut simulation = build(EMPTY, &["materials.ore.stiffness=Linear(1e8)"]);
    simulation.advance(0.1).unwrap();
    assert_eq!(
        simulation
            .add_particles(&[ball([0.0, 0.0, 0.205])])
            .unwrap(),
        [0]
    );
    simulation.advance(0.25).unwrap();
    assert!(simulation.last_step() <= 0.15 * (0.01_f64 / 9.81).sqrt());
    let mut highest = 0.0_f64;
    while simulation.time() < 0.5 {
        simulation.step().unwrap();
        highest = highest.max(simulation.particles()[0].position.z - 0.005);
    }
    assert_near(highest, 0.25 * 0.2, 0.001);
    let (energy, error) = simulation.energy();
    assert_near(error, 0.0, 0.01 * energy.work_in);
}

#[test]
fn a_bed_falls_into_the_room_of_removed_particles_and_weighs_less() {
    for overrides in [
        &[][..],
        &[AGGREGATES],
        &PEANUTS,
        &[AGGREGATES, PEANUTS[0], PEANUTS[1]],
    ] {
        let mut simulation = build(BED, overrides);
        simulation.advance(1.0).unwrap();
        let (before, lowest) = (simulation.progress(), lowest_ids(&mut simulation, 30));
        assert!(before.reduction_level.is_none_or(|level| level > 0.8));
        simulation.remove_particles(&lowest).unwrap();
        assert!(simulation.progress().particles <= before.particles - 30);
        let names_one = |id: Option<u64>| id.is_some_and(|id| lowest.contains(&id));
        assert!(
            !(simulation.contacts().iter())
                .any(|contact| names_one(contact.first) || names_one(contact.second))
        );
        assert_goes_on(&mut simulation, 0.5);
        let weight = weight(&mut simulation);
        assert_near(
            simulation.body("gate").unwrap().force.z,
            -weight,
            0.03 * weight,
        );
    }
}

#[test]
fn a_velocity_field_gives_up_the_particles_that_it_carries() {
    let scene = Scene::load(released_run("carried").join("scene.ron"), &[]).unwrap();
    let mut simulation = Simulation::new(scene, SimdLevel::best()).unwrap();
    simulation.advance(0.1).unwrap();
    let before = simulation.particles();
    assert!(before[0].group.is_some());
    simulation.remove_particles(&[before[0].id]).unwrap();
    assert_eq!(simulation.particles(), before[1..]);
    assert_goes_on(&mut simulation, 0.1);
}

#[test]
fn an_added_body_starts_where_it_is_given_whatever_the_moment() {
    let mut simulation = build(BED, &[]);
    for (number, wait) in [0.0, 0.1013, 0.0107, 0.0031].into_iter().enumerate() {
        simulation.advance(wait).unwrap();
        let (name, start) = (format!("ram {number}"), simulation.time());
        let text = r#"(shape: Sphere(centre: (0, 0, 1), radius: 0.01), material: "ore", motion: Slide(velocity: (0, 0, 1)))"#;
        assert!(simulation.add_body(&name, text).unwrap().is_empty());
        assert_near(shift(&simulation, &name).z, 0.0, 1e-12);
        assert_goes_on(&mut simulation, 0.01);
        assert_near(shift(&simulation, &name).z, simulation.time() - start, 1e-9);
    }
}

#[test]
fn an_added_block_loads_a_merged_bed_with_its_weight() {
    let mut simulation = build(BED, &[AGGREGATES]);
    simulation.advance(0.8).unwrap();
    let lid = r#"(shape: Box(min: (0.005, 0.005, 0.05), max: (0.045, 0.035, 0.055)), material: "ore", motion: Free(mass: 0.05))"#;
    let unexplained = simulation.energy().1;
    assert!(simulation.add_body("block", lid).unwrap().is_empty());
    assert_near(simulation.energy().1, unexplained, 1e-12);
    assert_goes_on(&mut simulation, 0.5);
    let load = weight(&mut simulation) + 0.05 * 9.81;
    assert_near(simulation.body("gate").unwrap().force.z, -load, 0.03 * load);
    assert_near(
        simulation.body("block").unwrap().force.z,
        0.05 * 9.81,
        0.03 * load,
    );
}

#[test]
fn a_run_resumes_with_its_additions_though_their_mesh_is_gone() {
    let (folder, files) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    let mesh = files.path().join("shelf.obj");
    fs::write(&mesh, "v -1 -1 0.2\nv 1 -1 0.2\nv 0 1 0.2\nf 1 2 3\n").unwrap();
    let overrides = ["output.frames=true"];
    let mut run = build(BED, &overrides)
        .record(&folder, Existing::Keep)
        .unwrap();
    run.advance(0.1).unwrap();
    let shelf = format!(
        r##"(shape: Mesh(path: r#"{}"#), material: "ore")"##,
        mesh.display()
    );
    run.simulation_mut().add_body("shelf", &shelf).unwrap();
    run.simulation_mut()
        .add_particles(&[ball([0.02, 0.02, 0.21])])
        .unwrap();
    run.advance(0.1).unwrap();
    let (mut simulation, recording) = run.into_parts();
    recording.close(&mut simulation).unwrap();
    drop(files);

    let mut resumed = Run::resume(scene(BED, &overrides), SimdLevel::best(), &folder).unwrap();
    resumed.advance(0.3).unwrap();
    simulation.advance(0.3).unwrap();
    assert_eq!(state(resumed.simulation_mut()), state(&mut simulation));
    assert_near(simulation.particles()[80].position.z, 0.205, 1e-4);
    resumed.close().unwrap();
    let frames = fs::read_to_string(folder.path().join("frames.pvd")).unwrap();
    assert!(frames.contains("body shelf"));
    // A folder that is refused leaves the simulation with its owner.
    assert!(Recording::begin(&mut simulation, &folder, Existing::Keep).is_err());
    simulation.step().unwrap();
}

#[test]
fn what_is_refused_changes_nothing() {
    let mut simulation = build(BED, &[]);
    simulation.advance(0.3).unwrap();
    let (before, inside) = (state(&mut simulation), simulation.particles()[3].position);
    let free = ball([0.02, 0.02, 0.5]);
    for (unfit, cause) in [
        (
            ball((inside + DVec3::X * 0.05).into()),
            "inside the particle",
        ),
        (ball([0.02, 0.02, 0.501]), "inside the one at index 1"),
        (ball([0.02, 0.02, -1.0]), "inside the body"),
        (ball([f64::NAN, 0.02, 0.3]), "has the position"),
        (Particle::new(DVec3::Z, -0.01, 0), "diameter"),
        (Particle::new(DVec3::Z, 1e-8, 0), "far below"),
    ] {
        let error = simulation
            .add_particles(&[free, unfit])
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(simulation.remove_particles(&[1, 80]).is_err());
    let plane = r#"shape: Plane(point: (0, 0, -1), normal: (0, 0, 1)), material: "ore""#;
    for (name, more, cause) in [
        ("gate", "", "already"),
        ("new", "until: 0.1", "has passed"),
        ("new", "motion: Free()", "cannot be a free body"),
        (
            "new",
            r#"motion: Slide(velocity: Control(name: "drive", times: (0, 0, 1)))"#,
            "can follow a control",
        ),
    ] {
        let error = simulation
            .add_body(name, &format!("({plane}, {more})"))
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(state(&mut simulation), before);
    assert!(!simulation.totals().contains_key("steered"));
}

#[test]
fn a_measure_that_was_sized_for_no_grains_is_not_given_any() {
    let mut unsized_map = build(EMPTY, &[r#"measures={"liner": Wear(body: "floor")}"#]);
    let error = unsized_map
        .add_particles(&[ball([0.0, 0.0, 0.1])])
        .unwrap_err();
    assert!(error.to_string().contains("give it a `size`"), "{error}");
    let mut sized = build(
        EMPTY,
        &[r#"measures={"liner": Wear(body: "floor", size: 0.01)}"#],
    );
    sized.add_particles(&[ball([0.0, 0.0, 0.1])]).unwrap();
    assert!(sized.overview().warnings.is_empty());
}

#[test]
fn a_lone_elastic_body_has_its_strain_energy_and_no_ledger() {
    let mut beam = build(BEAM, &[]);
    beam.advance(0.01).unwrap();
    let (energy, error) = beam.energy();
    assert!(
        energy.kinetic > 0.0
            && energy.potential != 0.0
            && energy.work_in.is_nan()
            && error.is_nan()
    );
    assert!(beam.remove_particles(&[0]).is_err());
}

#[test]
fn a_wind_that_follows_a_control_is_steered_with_it() {
    let air = r#"air=(wind: Control(name: "drive", times: (1, 0, 0)))"#;
    let mote =
        r#"particles=[List(material: "ore", items: [(position: (0, 0, 1), diameter: 2e-5)])]"#;
    let mut simulation = build(BED, &[air, mote]);
    simulation.set_control("drive", 0.25).unwrap();
    assert_goes_on(&mut simulation, 0.02);
    assert_near(simulation.particles()[0].velocity.x, 0.25, 1e-3);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        rng_seed: proptest::test_runner::RngSeed::Fixed(20),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_edits_keep_the_count_and_survive_saving(
        variant in 0..4_usize,
        edits in prop::collection::vec((0.0..0.3, 0..12_usize, 0..3_u32), 1..6),
    ) {
        let residence = r#"measures={"stay": Residence(region: Box(min: (0, 0, 0), max: (1, 1, 0.1)))}"#;
        let variants = [&[residence][..], &[AGGREGATES, residence], &[AGGREGATES, "solver.scheme=MoreauJean"], &[FIXED_STEP]];
        let (mut simulation, mut count) = (build(BED, variants[variant]), 80);
        simulation.advance(0.5).unwrap();
        for (wait, removed, added) in edits {
            let lowest = lowest_ids(&mut simulation, removed);
            let mut others = simulation.particles();
            others.retain(|particle| !lowest.contains(&particle.id));
            simulation.remove_particles(&lowest).unwrap();
            for (now, before) in simulation.each_particle().zip(&others) {
                prop_assert!(now.id == before.id && now.position.distance(before.position) < 1e-9);
            }
            let top = others.iter().fold(0.0, |top, particle| particle.position.z.max(top));
            let balls = (0..added).map(|place| ball([0.012 * f64::from(place), 0.01, top + 0.02]));
            simulation.add_particles(&Vec::from_iter(balls)).unwrap();
            count = count + added as usize - removed;
            assert_goes_on(&mut simulation, wait);
            prop_assert_eq!(simulation.progress().particles, count);
        }
    }
}
