//! Beds that have merged into rigid aggregates, and whose gate is then removed.

use anyhow::{Context, Result};
use glam::DVec3;

use super::{Pair, cost_row, level_row, means, measure_all, run_pair};
use crate::bench::{Bench, Row};
use crate::granule::Run;
use crate::results::Window;
use crate::statistics::{greatest, mean, range};

/// A time in which the gate holds the bed. In both scenes the gate is removed at 1.5 s, and the run ends at 3.5 s.
const HELD: Window = 1.0..=1.4;
const RELEASED: Window = 1.5..=3.5;

const WALLS: [&str; 5] = ["floor", "left", "front", "back", "gate"];

/// For each of three seeds, both models start from one bed that the resolved model has settled.
fn run_settled(bench: &Bench, scene: &str) -> Result<Vec<Pair>> {
    let pair = |seed| {
        let job = bench.own_job(scene).seed(seed);
        let bed = job.clone().resolved().duration(1.2).run()?;
        run_pair(job.starting_from(0, bed.file("final.csv")))
    };
    (0..3).map(pair).collect()
}

pub fn merged_collapse(bench: &Bench) -> Result<Vec<Row>> {
    let pairs = run_settled(bench, "merged-collapse.ron")?;
    let mut rows = vec![level_row("reduction level behind the gate", &pairs, &HELD)?];
    rows.extend(wall_forces(&pairs)?);
    for axis in ["x", "z"] {
        let column = format!("com_{axis}");
        let centre = means(&pairs, |run| Ok(1e3 * run.final_value(&column)?))?;
        let measure = format!("centre of mass, {axis}, mean of 3 seeds");
        rows.push(Row::relative(&measure, centre, "mm", 3.0));
    }
    let [reduced, resolved] = measure_all(&pairs, |run| {
        let slope = run.last()?.surface()?.slope(DVec3::NEG_X, |_| true);
        Ok(slope.context("the pile has no slope")?.to_degrees())
    })?;
    let range = range(&resolved);
    let measure = "slope, mean of 3 seeds, against the range of the resolved three";
    rows.push(Row::angle(measure, [mean(reduced), mean(resolved)], range));
    rows.push(cost_row(&pairs, &RELEASED)?);
    Ok(rows)
}

/// The errors of the force vectors while the bed is merged, in the worst seed.
fn wall_forces(pairs: &[Pair]) -> Result<Vec<Row>> {
    let force = |run: &Run, walls: &[&str]| -> Result<DVec3> {
        let on_wall = |wall: &&str| {
            let along = |axis| run.mean(&format!("force_{wall}_{axis}"), &HELD);
            Ok(DVec3::new(along("x")?, along("y")?, along("z")?))
        };
        walls.iter().map(on_wall).sum()
    };
    let row = |name: &str, walls: &[&str], percent| {
        let error = |[reduced, resolved]: &Pair| {
            let expected = force(resolved, walls)?;
            Ok(100.0 * force(reduced, walls)?.distance(expected) / expected.length())
        };
        let worst = greatest(pairs.iter().map(error).collect::<Result<Vec<_>>>()?);
        let sizes = means(pairs, |run| Ok(force(run, walls)?.length()))?;
        let row = Row::pair(format!("force on {name}"), sizes, "N");
        Ok(row.within(worst, "% in the worst seed", percent))
    };
    let each = WALLS.map(|wall| row(&format!("`{wall}`"), &[wall], 10.0));
    let all = row("all walls", &WALLS, 1.0);
    [all].into_iter().chain(each).collect()
}

pub fn silo(bench: &Bench) -> Result<Vec<Row>> {
    let pairs = run_settled(bench, "silo.ron")?;
    // The rate is averaged from the moment of opening, so that a late start counts against the reduced model.
    let rate = means(&pairs, |run| run.mean("flow_outlet", &RELEASED))?;
    Ok(vec![
        level_row("reduction level above the gate", &pairs, &HELD)?,
        Row::relative("discharge rate, mean of 3 seeds", rate, "kg/s", 5.0),
        cost_row(&pairs, &RELEASED)?,
    ])
}
