//! From a scene whose particles are all one elastic body to a world that holds nothing else.

use granule_format::{Scene, SceneError};
use granule_klt::LoneBody;
use granule_mcp::SimdLevel;

use super::body::contactless_world;
use super::{ElasticBody, body_warnings, dynamics, refusal, snapshot_bytes, snapshots};
use crate::granular::GranularSetup;
use crate::inspect::{Footprint, frame_count};
use crate::memory::ElasticMemory;
use crate::overview::Overview;
use crate::timing::Timing;

/// Places the scene's particles, relaxes the body, reads its model and chooses its step.
pub(crate) fn setup(scene: &mut Scene, simd: SimdLevel) -> Result<GranularSetup, SceneError> {
    let mut warnings = Vec::new();
    let placed = ElasticBody::new(scene, &mut warnings)?.expect("the scene has `elastic`");
    let memory = ElasticMemory::new(scene, &placed.body, placed.integrator)?;
    let mut dynamics = dynamics(scene, placed.body, placed.integrator, simd)?;
    let (description, at) = (&mut scene.description, scene.document.root());
    let (duration, count) = (description.duration, placed.particles.len());
    let refuse = |error| refusal(error, at);

    // The timing's warnings are dropped. They are about the accuracy of flow, and an elastic body may take any stable step.
    let longest = dynamics.suggested_step(duration);
    let timing = Timing::new(description, at, Some(longest), None, &mut Vec::new())?;
    (dynamics.set_time_step(timing.step, duration)).map_err(refuse)?;
    let snapshots = snapshots(description, timing, at)?;
    warnings.extend(body_warnings(&dynamics, at.key("elastic")));

    let frames = frame_count(description, timing);
    let mut footprint = Footprint::of_particles(count, frames, memory.with_frames(frames, at)?);
    footprint.frame_bytes += snapshot_bytes(snapshots, count, 2);
    let (extent, diameters) = (placed.extent, placed.diameter_range);
    let overview = Overview {
        particles: count,
        mass: dynamics.body().masses.iter().sum(),
        warnings,
        ..Overview::new(description, timing, extent, diameters, &footprint)
    };
    let mut world = contactless_world(description, None, timing.step, simd, at)?;
    let body = LoneBody::new(dynamics, &mut world, &placed.particles).map_err(refuse)?;
    timing.fill_in(description);
    Ok(GranularSetup {
        world,
        coupled_body: None,
        lone_body: Some(body),
        snapshots: Some(snapshots),
        timing,
        extent,
        emitters: Vec::new(),
        has_clumps: false,
        overview,
        memory: None,
    })
}
