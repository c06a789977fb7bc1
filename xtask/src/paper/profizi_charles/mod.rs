//! Profizi and Charles's funnel: their Figures 1 to 3, and the claims of their text.

mod discharge;
mod efficiency;
mod method;

use anyhow::Result;
use granule_measure::Ball;

use super::{Experiment, Lab, Outcome, Paper};

pub(super) const PAPER: Paper = Paper {
    authors: "Profizi and Charles",
    title: "Simulation of a Hall Flowmeter Funnel with a novel non-smooth numerical procedure for granular media",
    contents: &[
        "Table 1 | The steps of the two schemes, with no data. The runs take its caps on sweeps",
        "Figures 1 to 3, and the gain of 1,000 | `funnel`",
        "Spreading a powder bed | Not rerun: the paper only mentions it, with no scene and no result",
    ],
    notes: &NOTES,
    experiments: &[Experiment::serial("funnel", reproduce)],
};

/// The step of the paper's Figures 1 and 3, s.
const STEP: f64 = 1e-4;

const NOTES: [&str; 6] = [
    "`Staggered` is a reconstruction: the paper does not define its friction law or its preconditioning. A value that \
     differs may say as much about that as about the paper.",
    "The scene is the built-in `funnel`. The paper gives the number and sizes of the discs, and not their places, their \
     friction or the funnel's dimensions. Each seed deals the same 50 diameters to the same places in another order.",
    "`-paper` makes contacts only where sides overlap, and takes plain sweeps in double precision from a cold start, \
     up to the paper's 3,000, or 1,500 for each staggered solve. The paper gives no tolerance. Here it is 1e-6, and \
     the sweeps depend on it. `-default` changes only the scheme of Granule's default solver.",
    "CPU time is the stepping time for 0.1 s, on one thread. Penetration is the sum of all \
     contacts' depths, as a mean over the steps. Sweeps count both staggered solves. The table is for a step of 0.1 ms.",
    "The gain is Moreau-Jean's CPU time over the staggered scheme's. Each is the least that keeps to the penetration \
     that Moreau-Jean has at 0.1 ms, interpolated between steps. The paper claims \"3 orders of magnitude\".",
    "The discharge time is when the last disc's centre passes the outlet, to 1 ms. It has no value if an arch \
     holds for 0.2 s in any seed. The paper gives no such time.",
];

fn reproduce(lab: &Lab, outcome: &mut Outcome) -> Result<()> {
    let job = lab.example("funnel");
    let start = lab.run("funnel/start", &job.clone().duration(0.0))?;
    let discs = start.last()?.balls;
    let seeds = (0..lab.seeds()).map(|seed| job.clone().set(&rotate_diameters(&discs, seed)));
    let seeds = Vec::from_iter(seeds);
    discharge::reproduce(lab, &seeds, outcome);
    efficiency::reproduce(lab, &seeds, outcome);
    Ok(())
}

/// An override that gives each disc the diameter of the disc `seed` places later in the list. The example lists its
/// discs, so the scene's own seed would change nothing.
fn rotate_diameters(discs: &[Ball], seed: usize) -> String {
    let item = |(place, size): (&Ball, &Ball)| {
        let [x, _, z] = place.position.to_array();
        format!("(position: ({x}, 0, {z}), diameter: {})", size.diameter)
    };
    let items = discs.iter().zip(discs.iter().cycle().skip(seed)).map(item);
    format!("particles.0.items=[{}]", Vec::from_iter(items).join(", "))
}
