//! The world's settings, the grid of the fields, and the world's errors at their places in the scene.

use granule_format::{
    self as format, AXES, Description, Place, SceneError, figure, unknown_variant,
};
use granule_geom::Cell;
use granule_mcp::{Backend, SimdLevel};
use granule_measure::{Grid, MeasureError};
use granule_world::{Scheme, Settings, SetupError};

pub(crate) fn settings(
    scene: &Description,
    time_step: f64,
    simd: SimdLevel,
) -> Result<Settings, SetupError> {
    let mut settings = Settings::new(time_step);
    (settings.adaptive, settings.accuracy) = (scene.has_adaptive_step(), scene.solver.accuracy);
    settings.cell = Cell::new(scene.spans())?;
    settings.disc_thickness = scene.planar.map(|planar| planar.thickness);
    settings.scheme = match scene.solver.scheme {
        format::Scheme::Spook => Scheme::Spook,
        format::Scheme::MoreauJean => Scheme::MoreauJean,
        format::Scheme::Staggered => Scheme::Staggered,
        _ => unknown_variant(),
    };
    settings.anticipate = scene.solver.anticipate;
    settings.gravity = scene.gravity.into();
    settings.seed = scene.seed;
    settings.warm_start = scene.solver.warm_start;
    settings.impact_speed = scene.solver.impact_speed;
    settings.solver.tolerance = scene.solver.tolerance;
    settings.solver.max_sweeps = scene.solver.max_iterations;
    settings.solver.accelerate = scene.solver.accelerate;
    settings.solver.backend = match scene.solver.reference {
        true => Backend::Reference,
        false => Backend::Simd(simd),
    };
    Ok(settings)
}

/// The grid of voxels that a scene's `fields` asks for. It is an error if there are too many voxels.
pub fn field_grid(fields: &format::Fields) -> Result<Grid, MeasureError> {
    let counts = fields.voxels.map(|count| count as usize);
    Grid::new(fields.min.into(), fields.max.into(), counts)
}

/// Turns the world's refusal of the part of the scene at `at` into an error at the key most likely to be at fault.
pub(crate) fn refusal(error: SetupError, at: Place<'_>) -> SceneError {
    let (at, fix) = match error {
        SetupError::RegionTooNarrow(_) => (
            at.key("region"),
            "widen the region, and check that `sizes` are diameters in metres",
        ),
        SetupError::RegionTooFull { .. } => (
            crate::sources::amount(at),
            "ask for less, or enlarge the region and keep it clear of bodies; spheres reach about 60% with `dense: true`, and two kinds fit better as one `mix` than as two fills",
        ),
        SetupError::CellTooThin { axis, diameter, .. } => {
            let size = figure(diameter);
            let fix = format!(
                "widen the cell, and check that {size} m is the size of grain that you meant"
            );
            let at = at.scene().key("periodic").key(AXES[axis]);
            return at.error(error.to_string(), fix);
        }
        _ => (at, "check these values and their units, which are SI"),
    };
    at.error(error.to_string(), fix)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_scene_leaves_out_is_the_engines_default() {
        let text = r#"(duration: 1, time_step: 1, particles: [],
                materials: {"ore": (stiffness: Linear(1), restitution: 0, friction: 0)})"#;
        let scene = format::Scene::parse("scene", text, "", &[]).unwrap();
        let found = settings(&scene.description, 1.0, SimdLevel::best());
        assert_eq!(found.unwrap(), Settings::new(1.0));
    }
}
