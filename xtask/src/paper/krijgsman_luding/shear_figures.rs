//! Figures 5 to 10, of pure shear.

use granule_report::{Mark, Plot};

use super::power_law::PowerLaw;
use super::pure_shear::{EXPONENT, Ladder, Sample};
use crate::paper::Outcome;
use crate::shear::QUANTITIES;
use crate::statistics::mean;

/// A run and its entry in the legend.
type Labelled<'a> = (String, &'a Sample);

/// `minimised` has the paper's method first.
pub fn draw(minimised: &[Ladder; 2], soft: &Ladder, outcome: &mut Outcome) {
    let all = [&minimised[0], &minimised[1], soft];
    let speeds = first_seed(soft, "steps");
    let mut samplings = first_seed(&minimised[0], "points");
    // As in the paper: the fewest, the middle and the most.
    if samplings.len() > 3 {
        let last = samplings.len() - 1;
        samplings = [0, last / 2, last]
            .map(|index| samplings[index].clone())
            .into();
    }
    let finest: Vec<_> = (all.iter())
        .filter_map(|ladder| Some((ladder.method.to_owned(), ladder.seeds.first()?.last()?)))
        .collect();
    outcome.draw(
        "5",
        "The kinetic energy at each rate of shear.",
        [kinetic_energy(&speeds)],
    );
    outcome.draw(
        "6",
        "Fabric and stress at each rate of shear.",
        curves("Soft particles", &speeds),
    );
    outcome.draw(
        "7",
        "Fabric and stress by minimisation.",
        curves("Trust region", &samplings),
    );
    outcome.draw(
        "8",
        "The cost of more sampling points.",
        [iterations(minimised)],
    );
    outcome.draw(
        "9",
        "The finest run of each method.",
        curves("Finest runs", &finest),
    );
    outcome.draw("10", "The means against what they cost.", means(&all));
}

fn first_seed<'a>(ladder: &'a Ladder, unit: &str) -> Vec<Labelled<'a>> {
    let labels = ladder.levels.iter().map(|level| format!("{level} {unit}"));
    labels.zip(ladder.seeds.iter().take(1).flatten()).collect()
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

fn iterations(ladders: &[Ladder; 2]) -> Plot {
    let [paper, default] = ladders.each_ref().map(|ladder| ladder.costs().concat());
    let slope = PowerLaw::through(&paper, EXPONENT).across(&paper);
    let fit = PowerLaw::fit(&paper).across(&paper);
    Plot::new("Iterations in all", "sampling points", "iterations")
        .series(Mark::Dots, ladders[0].method, paper)
        .series(Mark::Crosses, ladders[1].method, default)
        .series(Mark::Dashes, "the paper's slope", slope)
        .series(Mark::Line, "fit to the trust region", fit)
        .logarithmic_x()
        .logarithmic_y()
}

fn means(ladders: &[&Ladder]) -> Vec<Plot> {
    let plot = |index: usize| {
        let title = format!("Mean {}", QUANTITIES[index].name);
        let plot = Plot::new(&title, "wall time (s)", "").logarithmic_x();
        ladders.iter().fold(plot, |plot, ladder| {
            let point = |level: usize| {
                let runs = || ladder.seeds.iter().filter_map(|runs| runs.get(level));
                [
                    mean(runs().map(|run| run.seconds)),
                    mean(runs().map(|run| run.means[index])),
                ]
            };
            plot.series(
                Mark::Line,
                ladder.method,
                (0..ladder.levels.len()).map(point),
            )
        })
    };
    (0..QUANTITIES.len()).map(plot).collect()
}
