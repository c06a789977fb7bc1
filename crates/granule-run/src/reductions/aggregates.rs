//! Rigid aggregates in a run: their settings from `reduction: Aggregates(...)`, and what their audit reports.

use granule_aggregate::{self as engine, Aggregates, Settings};
use granule_format::{
    Bounds, Contacts, Reduction, Scene, SceneError, Trial, figure, unknown_variant,
};
use serde_json::{Value, json};

use crate::model::View;

/// The scene's rigid aggregates, if that is its kind of reduction.
pub(crate) fn prepare(scene: &Scene) -> Result<Option<Aggregates>, SceneError> {
    let at = scene.document.root().key("reduction");
    let fix = "check these values, or write `Aggregates()` for the defaults";
    let settings = scene.description.reduction.as_ref().and_then(settings);
    (settings.map(Aggregates::new).transpose()).map_err(|error| at.error(error.to_string(), fix))
}

/// A run warns if at least this share of the audit's samples moved.
const NOTABLE_SHARE: f64 = 0.2;

pub(crate) fn warnings(view: View) -> impl Iterator<Item = String> {
    failed_audits(view).into_iter().chain(doubtful_walls(view))
}

fn doubtful_walls(view: View) -> Option<String> {
    let walls = view.reductions.get::<Aggregates>()?.doubtful_walls();
    let names = walls.filter_map(|body| view.setup.body_names().nth(body));
    let names = Vec::from_iter(names.map(|name| format!("`{name}`"))).join(", ");
    (!names.is_empty()).then(|| {
        format!(
            "the loads on {names} may be off by 10 to 40%, since merged material leaned there while a heap grew or a tool \
             worked in it, and their blows do not reach what is merged; set `reduction: None` if you need those loads"
        )
    })
}

fn failed_audits(view: View) -> Option<String> {
    let audit = view.reductions.get::<Aggregates>()?.audit();
    (audit.failed > 0 && audit.failed as f64 >= NOTABLE_SHARE * audit.samples as f64).then(|| {
        format!(
            "merged particles moved when they were resolved for a check, in {} of {} samples and by up to {} diameters, \
             so rigid aggregates may have held back material that should have moved; compare with `reduction: None`",
            audit.failed,
            audit.samples,
            figure(audit.greatest_movement)
        )
    })
}

/// The key `audit` of `summary.json`, if the run has rigid aggregates.
pub(crate) fn summary(view: View) -> Option<(String, Value)> {
    let audit = view.reductions.get::<Aggregates>()?.audit();
    let content = json!({
        "samples": audit.samples,
        "failed": audit.failed,
        "mean_movement": audit.mean_movement,
        "greatest_movement": audit.greatest_movement,
    });
    Some(("audit".to_owned(), content))
}

fn settings(reduction: &Reduction) -> Option<Settings> {
    let Reduction::Aggregates {
        merge,
        contacts,
        trial,
        sensors,
        economise,
        ..
    } = reduction
    else {
        return None;
    };
    let mut settings = Settings::default();
    settings.merge.velocity = merge.velocity.map(bounds);
    settings.merge.acceleration = merge.acceleration.map(bounds);
    settings.merge.steps = merge.steps;
    settings.contacts = match *contacts {
        Contacts::Off => None,
        Contacts::Split {
            velocity, depth, ..
        } => {
            let mut split = engine::ContactSplit::default();
            (split.velocity, split.depth) = (velocity.map(bounds), depth);
            Some(split)
        }
        _ => unknown_variant(),
    };
    settings.trial = trial.solve().map(|given| {
        let mut solve = engine::Trial::default();
        solve.full = matches!(trial, Trial::Full { .. });
        (solve.sweeps, solve.velocity) = (given.iterations, bounds(given.velocity));
        (solve.force, solve.torque) = (threshold(given.force), threshold(given.torque));
        solve
    });
    settings.sensors = sensors.iter().map(|region| region.geometry()).collect();
    settings.economise = *economise;
    Some(settings)
}

fn bounds(bounds: Bounds) -> engine::Bounds {
    engine::Bounds::new(
        threshold(bounds.incident),
        threshold(bounds.separating),
        threshold(bounds.tangential),
        threshold(bounds.rolling),
    )
}

fn threshold(limit: Option<f64>) -> f64 {
    limit.unwrap_or(f64::INFINITY)
}

#[cfg(test)]
mod tests {
    use glam::DVec3;
    use granule_geom::Region;

    use super::*;
    use crate::Scene;

    /// The settings for a value of `reduction`, which the saved scene must give again.
    fn read(value: &str) -> Settings {
        let scene = Scene::load("drum", &[&format!("reduction={value}")])
            .unwrap()
            .description;
        let saved = Scene::parse("saved", &scene.to_text(), "", &[]).unwrap();
        assert_eq!(saved.description, scene);
        settings(&scene.reduction.unwrap()).unwrap()
    }

    #[test]
    fn what_is_left_out_is_the_engines_default() {
        for value in [
            "Aggregates()",
            "Aggregates(merge: (), contacts: Split(), trial: Local())",
        ] {
            assert_eq!(read(value), Settings::default());
        }
    }

    #[test]
    fn every_key_reaches_its_setting() {
        let settings = read(
            "Aggregates(
                merge: (velocity: (incident: 1, separating: 2, tangential: 3, rolling: 4), acceleration: (), steps: 5),
                contacts: Split(velocity: (incident: 6), depth: 7),
                trial: Full(iterations: 8, velocity: (rolling: 9), force: None, torque: 10),
                sensors: [Sphere(centre: (1, 1, 1), radius: 11)],
                economise: false,
            )",
        );
        let mut expected = Settings::default();
        let (mut split, mut trial) = (engine::ContactSplit::default(), engine::Trial::default());
        let none = engine::Bounds::NONE;
        expected.merge.velocity = Some(engine::Bounds::new(1.0, 2.0, 3.0, 4.0));
        (expected.merge.acceleration, expected.merge.steps) = (Some(none), 5);
        let free = f64::INFINITY;
        split.velocity = Some(engine::Bounds::new(6.0, free, free, free));
        (split.depth, trial.full, trial.sweeps) = (7, true, 8);
        trial.velocity = engine::Bounds::new(free, free, free, 9.0);
        (trial.force, trial.torque) = (f64::INFINITY, 10.0);
        (expected.contacts, expected.trial, expected.economise) = (Some(split), Some(trial), false);
        expected.sensors = vec![Region::Sphere {
            centre: DVec3::ONE,
            radius: 11.0,
        }];
        assert_eq!(settings, expected);

        let off = read("Aggregates(contacts: Off, trial: Off)");
        assert_eq!((off.contacts, off.trial), (None, None));
    }
}
