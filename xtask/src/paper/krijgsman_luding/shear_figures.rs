//! Figures 5 to 10, of pure shear.

use granule_report::{Mark, Plot};

use super::pure_shear::{Convergence, EXPONENT, Sample};
use crate::paper::Outcome;
use crate::shear::QUANTITIES;
use crate::statistics::{PowerLaw, mean};

/// A run and its entry in the legend.
type Labelled<'a> = (String, &'a Sample);

/// Draws all six figures. `minimised` has the paper's method first.
pub fn draw(minimised: &[Convergence; 2], soft: &Convergence, outcome: &mut Outcome) {
    let all = [&minimised[0], &minimised[1], soft];
    let speeds = first_seed(soft, "steps");
    let mut samplings = first_seed(&minimised[0], "points");
    // As in the paper, Figure 7 shows only the fewest, the middle and the most sampling points.
    if samplings.len() > 3 {
        let shown = [0, (samplings.len() - 1) / 2, samplings.len() - 1];
        samplings = shown.map(|index| samplings[index].clone()).into();
    }
    let finest: Vec<_> = (all.iter())
        .filter_map(|study| Some((study.method.to_owned(), study.seeds.first()?.last()?)))
        .collect();
    let caption = "The kinetic energy at each rate of shear.";
    outcome.draw("5", caption, [kinetic_energy(&speeds)]);
    let caption = "Fabric and stress at each rate of shear.";
    outcome.draw("6", caption, curves("Soft particles", &speeds));
    let caption = "Fabric and stress by minimisation.";
    outcome.draw("7", caption, curves("Trust region", &samplings));
    let caption = "The cost of more sampling points.";
    outcome.draw("8", caption, [iterations(minimised)]);
    let caption = "The finest run of each method.";
    outcome.draw("9", caption, curves("Finest runs", &finest));
    outcome.draw("10", "The means against what they cost.", means(&all));
}

fn first_seed<'a>(study: &'a Convergence, unit: &str) -> Vec<Labelled<'a>> {
    let labels = study.levels.iter().map(|level| format!("{level} {unit}"));
    labels.zip(study.seeds.iter().take(1).flatten()).collect()
}

fn kinetic_energy(runs: &[Labelled]) -> Plot {
    let plot = Plot::new("Soft particles", "shear strain", "kinetic energy").logarithmic_y();
    runs.iter().fold(plot, |plot, (label, run)| {
        plot.series(Mark::Line, label, run.kinetic_energy.iter().copied())
    })
}

/// A plot for each part of the fabric and the stress.
fn curves(title: &str, runs: &[Labelled]) -> Vec<Plot> {
    let plot = |index: usize| {
        let name = QUANTITIES[index].name;
        let plot = Plot::new(&format!("{title}: {name}"), "shear strain", "");
        runs.iter().fold(plot, |plot, (label, run)| {
            plot.series(Mark::Line, label, run.curves[index].iter().copied())
        })
    };
    (0..QUANTITIES.len()).map(plot).collect()
}

fn iterations(studies: &[Convergence; 2]) -> Plot {
    let [paper, default] = studies.each_ref().map(|study| study.costs().concat());
    let slope = PowerLaw::through(&paper, EXPONENT).across(&paper);
    let fit = PowerLaw::fit(&paper).across(&paper);
    Plot::new("Iterations in all", "sampling points", "iterations")
        .series(Mark::Dots, studies[0].method, paper)
        .series(Mark::Crosses, studies[1].method, default)
        .series(Mark::Dashes, "the paper's slope", slope)
        .series(Mark::Line, "fit to the trust region", fit)
        .logarithmic_x()
        .logarithmic_y()
}

fn means(studies: &[&Convergence]) -> Vec<Plot> {
    let plot = |index: usize| {
        let title = format!("Mean {}", QUANTITIES[index].name);
        let plot = Plot::new(&title, "wall time (s)", "").logarithmic_x();
        studies.iter().fold(plot, |plot, study| {
            let point = |level: usize| {
                let runs = || study.seeds.iter().filter_map(|runs| runs.get(level));
                let seconds = mean(runs().map(|run| run.seconds));
                [seconds, mean(runs().map(|run| run.means[index]))]
            };
            let points = (0..study.levels.len()).map(point);
            plot.series(Mark::Line, study.method, points)
        })
    };
    (0..QUANTITIES.len()).map(plot).collect()
}
