//! From a scene with `elastic.of` to a body that touches the grains and walls of its world.

use granule_format::{Description, Place, Scene, SceneError};
use granule_klt::{CoupledBody, Dynamics};
use granule_mcp::SimdLevel;
use granule_world::World;

use super::{ElasticBody, body_warnings, dynamics, refusal, snapshot_bytes, snapshots};
use crate::memory::ElasticMemory;
use crate::sources::Prepared;
use crate::timing::Timing;

/// A body at rest, which waits for the world whose step it limits.
pub(crate) struct PreparedBody {
    dynamics: Dynamics,
    material: usize,
    /// The bytes that the body adds to those of its particles in the world.
    pub memory: u64,
}

impl PreparedBody {
    /// Binds the particles of the material that `elastic.of` names, if it names one, and moves them in `sources` to their
    /// state of rest, so that fills keep clear of them there.
    pub fn new(
        scene: &Scene,
        sources: &mut [Prepared],
        simd: SimdLevel,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Self>, SceneError> {
        let (description, at) = (&scene.description, scene.document.root());
        let Some((given, material)) = description
            .elastic
            .as_ref()
            .zip(description.elastic_material())
        else {
            return Ok(None);
        };
        let placed = ElasticBody::of_material(scene, given, material, sources)?;
        let memory = ElasticMemory::new(scene, &placed.body, placed.integrator)?.stepping() as u64;
        let dynamics = dynamics(scene, placed.body, placed.integrator, simd)?;
        warnings.extend(body_warnings(&dynamics, at.key("elastic")));
        for (name, outlet) in &description.outlets {
            let region = outlet.region.geometry();
            at.key("outlets").key(name).key("region").require(
                !dynamics
                    .rest()
                    .iter()
                    .any(|&position| region.contains(position)),
                "this outlet holds particles of the elastic body, which it cannot move",
                "keep it clear of the body, or drive those particles as one of `elastic.supports`",
            )?;
        }
        let own = (sources.iter_mut().flat_map(Prepared::listed_mut))
            .filter(|particle| particle.material == material);
        own.zip(dynamics.rest())
            .for_each(|(particle, &rest)| particle.position = rest);
        Ok(Some(Self {
            dynamics,
            material,
            memory,
        }))
    }

    /// The longest step that suits both the body and the rest of the scene, in s, if anything limits it.
    pub fn limit_step(&self, suggested: Option<f64>, duration: f64) -> Option<f64> {
        let own = self.dynamics.suggested_coupled_step(duration);
        Some(suggested.map_or(own, |others| others.min(own))).filter(|step| step.is_finite())
    }

    /// The timing of the body's snapshots, and the bytes that they take. A default interval is written into the scene.
    pub fn snapshots(
        &self,
        scene: &mut Description,
        timing: Timing,
        at: Place<'_>,
    ) -> Result<(Timing, u64), SceneError> {
        let timing = snapshots(scene, timing, at)?;
        Ok((
            timing,
            snapshot_bytes(timing, self.dynamics.rest().len(), 3),
        ))
    }

    /// Takes over the body's particles in a world whose largest particle has this diameter, in m.
    pub fn couple(
        self,
        world: &mut World,
        largest: f64,
        at: Place<'_>,
    ) -> Result<CoupledBody, SceneError> {
        let own = || (world.particles()).filter(|particle| particle.material == self.material);
        at.key("elastic").key("of").require(
            own().all(|particle| particle.clump().is_none()),
            "particles of this material are in clumps, and those of an elastic body cannot be",
            "give the clumps a material of their own",
        )?;
        let elements = own().map(|particle| particle.element()).collect();
        CoupledBody::new(self.dynamics, world, elements, largest)
            .map_err(|error| refusal(error, at))
    }
}
