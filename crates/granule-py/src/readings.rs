//! What is read from a simulation, as named arrays.

use granule_run::glam::{DMat3, DVec3};
use granule_run::granule_world::ContactForce;
use granule_run::{BodyState, FieldsNow, Simulation, SurfaceMap};

use crate::arrays::Arrays;

/// The number that stands for no particle, body, clump or group.
const NONE: i64 = -1;

/// A script may call this at every step, so it passes over the particles only once.
pub fn particles(simulation: &mut Simulation) -> Arrays {
    let particles = simulation.each_particle();
    let count = particles.len();
    let [mut ids, mut materials, mut clumps, mut groups] =
        [(); 4].map(|()| Vec::with_capacity(count));
    let [mut positions, mut velocities, mut spins] = [(); 3].map(|()| Vec::with_capacity(count));
    let [mut diameters, mut masses] = [(); 2].map(|()| Vec::with_capacity(count));
    for particle in particles {
        ids.push(particle.id.cast_signed());
        positions.push(particle.position.to_array());
        velocities.push(particle.velocity.to_array());
        spins.push(particle.spin.to_array());
        diameters.push(particle.diameter);
        masses.push(particle.mass);
        materials.push(particle.material as i64);
        clumps.push(particle.clump.map_or(NONE, u64::cast_signed));
        groups.push(particle.group.map_or(NONE, i64::from));
    }
    let mut arrays = Arrays::default();
    arrays.integers("id", ids);
    arrays.shaped("position", &[count, 3], positions.into_flattened());
    arrays.shaped("velocity", &[count, 3], velocities.into_flattened());
    arrays.shaped("spin", &[count, 3], spins.into_flattened());
    arrays.reals("diameter", diameters);
    arrays.reals("mass", masses);
    arrays.integers("material", materials);
    arrays.integers("clump", clumps);
    arrays.integers("aggregate", groups);
    arrays
}

pub fn contacts(simulation: &mut Simulation) -> Arrays {
    let (contacts, particles) = (simulation.contacts(), simulation.particles());
    let diameter = |id: Option<u64>| {
        let index = particles.binary_search_by_key(&id?, |particle| particle.id);
        Some(particles[index.ok()?].diameter)
    };
    // Between two particles, `to` is the centre of the second, and the point divides the way there as their sizes do.
    let point = |contact: &ContactForce| match diameter(contact.first).zip(diameter(contact.second))
    {
        Some((first, second)) => contact.from.lerp(contact.to, first / (first + second)),
        None => contact.to,
    };
    let (each, mut arrays) = (|| contacts.iter(), Arrays::default());
    arrays.integers(
        "first",
        each().map(|contact| contact.first.map_or(NONE, u64::cast_signed)),
    );
    arrays.integers(
        "second",
        each().map(|contact| contact.second.map_or(NONE, u64::cast_signed)),
    );
    arrays.integers(
        "body",
        each().map(|contact| contact.body.map_or(NONE, |body| body as i64)),
    );
    arrays.vectors("point", each().map(point));
    arrays.vectors(
        "normal",
        each().map(|contact| (contact.from - contact.to).normalize_or_zero()),
    );
    arrays.vectors("force", each().map(|contact| contact.force));
    arrays
}

/// A body's vectors. Those that it does not have are left out.
pub fn body(state: BodyState) -> Arrays {
    let vectors = [
        ("force", Some(state.force)),
        ("torque", state.torque),
        ("position", Some(state.centre)),
        (
            "turn",
            state.pose.map(|pose| pose.rotation.to_scaled_axis()),
        ),
        ("velocity", state.twist.map(|twist| twist.linear)),
        ("spin", state.twist.map(|twist| twist.angular)),
    ];
    let mut arrays = Arrays::default();
    for (name, vector) in vectors {
        vector.inspect(|vector| arrays.shaped(name, &[3], vector.to_array()));
    }
    arrays
}

pub fn map(map: &SurfaceMap) -> Arrays {
    let (rows, mut arrays) = (Vec::from_iter(map.rows()), Arrays::default());
    for (column, title) in SurfaceMap::COLUMNS.into_iter().enumerate() {
        arrays.reals(title, rows.iter().map(|row| row[column]));
    }
    let corners = map.triangles().as_flattened().iter();
    arrays.shaped(
        "triangles",
        &[rows.len(), 3, 3],
        corners.flat_map(DVec3::to_array),
    );
    arrays
}

pub fn fields(
    FieldsNow {
        grid,
        shift,
        fields,
        ..
    }: &FieldsNow,
) -> Arrays {
    let (shape, mut arrays) = (
        |inner: &[usize]| [&grid.counts(), inner].concat(),
        Arrays::default(),
    );
    let centres = (0..grid.voxels()).map(|voxel| grid.centre(voxel) + shift);
    let by_rows = |stress: DMat3| stress.transpose().to_cols_array();
    arrays.shaped(
        "position",
        &shape(&[3]),
        centres.flat_map(|centre| centre.to_array()),
    );
    arrays.shaped("density", &shape(&[]), fields.density());
    arrays.shaped(
        "velocity",
        &shape(&[3]),
        fields.velocity().flat_map(|velocity| velocity.to_array()),
    );
    arrays.shaped("temperature", &shape(&[]), fields.temperature());
    arrays.shaped("stress", &shape(&[3, 3]), fields.stress().flat_map(by_rows));
    arrays
}
