//! Setting the two runs' measures side by side.

use super::results::{Comparison, Difference};
use super::saved::SavedRun;

pub(super) fn compare(runs: [&SavedRun; 2], comparison: &mut Comparison) {
    for (name, figures) in &runs[0].summary.measures {
        let Some(others) = runs[1].summary.measures.get(name) else {
            continue;
        };
        let both = figures.iter().filter_map(|(key, &value)| {
            let values = [value, *others.get(key)?];
            let has_any = values.iter().any(Option::is_some);
            has_any.then(|| {
                (
                    key.clone(),
                    Difference::of_numbers(values.map(|value| value.unwrap_or(f64::NAN))),
                )
            })
        });
        comparison.measures.insert(name.clone(), both.collect());
    }
    for run in runs {
        let blocked = (run.summary.measures.iter())
            .filter(|measure| measure.1.get("blocked") == Some(&Some(1.0)));
        for (name, _) in blocked {
            let folder = run.folder.display();
            comparison.note(format!("{folder} ended blocked, by `{name}`, so its wear and loads are not those of a running machine"));
        }
    }
}
