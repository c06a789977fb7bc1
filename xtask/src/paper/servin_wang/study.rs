//! The plan that the conveyor, the collapse and the drum share: every method runs over several seeds, from prepared
//! states.

use anyhow::Result;
use granule_report::{Mark, Plot};

use super::method::Method;
use super::speed_up::Gain;
use crate::granule::Job;
use crate::paper::cores::in_parallel;
use crate::paper::{Finding, Lab, Published};
use crate::results::{Results, Window};

/// In a quick run, doubles the diameters of a two-size scene of `count` particles, which leaves an eighth of them.
pub fn coarsened(lab: &Lab, job: Job, count: usize) -> Job {
    if !lab.quick {
        return job;
    }
    job.set("particles.0.sizes=ByMass([(0.026, 0.7), (0.020, 0.3)])")
        .set(&format!("particles.0.count={}", count / 8))
}

/// The plan of an experiment.
pub struct Study<'a> {
    pub name: &'static str,
    /// The methods, slowest first, so that no long run is left for the end.
    pub methods: &'a [Method],
    /// The job that makes the starting state, with the default solver.
    pub preparation: Job,
    /// The job that each method runs from that state.
    pub job: Job,
    /// The index in the scene's `particles` that the starting state takes.
    pub source: usize,
    /// The times over which reduction levels and costs are averaged.
    pub window: Window,
}

/// The measurements of one method's run with one seed.
pub struct Sample<T> {
    pub measured: T,
    /// `[time, reduction level in percent]`.
    pub levels: Vec<[f64; 2]>,
    /// The mean reduction level over the window, in percent.
    pub level: f64,
    method: Method,
    seed: usize,
    cost: f64,
}

/// A function that takes one number from a sample.
pub type Value<T> = fn(&Sample<T>) -> f64;

/// The samples that could be run and measured.
pub struct Samples<'a, T> {
    methods: &'a [Method],
    all: Vec<Sample<T>>,
}

impl<'a> Study<'a> {
    pub fn run<T: Send + Sync>(
        self,
        lab: &Lab,
        measure: impl Fn(&Results) -> Result<T> + Sync,
    ) -> Samples<'a, T> {
        let name = |label: &str, seed| {
            format!("{}/{}-seed-{seed}", self.name, label.trim_end_matches("()"))
        };
        let prepare = |seed| self.preparation.clone().resolved().seed(seed);
        let preparations =
            Vec::from_iter((0..lab.seeds()).map(|seed| (name("start", seed), prepare(seed))));
        let starts = lab.run_all(&preparations, |run| Ok(run.file("final.csv")));

        let mut cells = Vec::new();
        for &method in self.methods {
            for (seed, start) in starts.iter().enumerate() {
                cells.extend(start.as_ref().map(|start| (method, seed, start)));
            }
        }
        let samples = in_parallel(&cells, |&(method, seed, start)| {
            let job = (self.job.clone().seed(seed)).starting_from(self.source, start.clone());
            lab.run_one(&name(method.label(), seed), &method.apply(job), |run| {
                Ok(Sample {
                    measured: measure(&run)?,
                    levels: run.levels()?,
                    level: run.level(&self.window)?,
                    method,
                    seed,
                    cost: run.cost(&self.window)?,
                })
            })
        });
        Samples {
            methods: self.methods,
            all: samples.into_iter().flatten().collect(),
        }
    }
}

impl<T> Samples<'_, T> {
    /// An angle for each method. `paper` has the published values for the first methods, in order.
    pub fn angles(&self, quantity: &str, paper: &[Published], value: Value<T>) -> Vec<Finding> {
        let finding = |(index, &method): (usize, &Method)| {
            let finding = Finding::new(quantity, "°", method.label(), self.of(method).map(value));
            finding.against(paper.get(index).copied()).quoted()
        };
        self.methods.iter().enumerate().map(finding).collect()
    }

    /// A reduction level for each reduced method. `paper` has the published values for the first of those, in order.
    pub fn levels(&self, quantity: &str, paper: &[Published], value: Value<T>) -> Vec<Finding> {
        let finding = |(index, method): (usize, Method)| {
            let finding = Finding::new(quantity, "%", method.label(), self.of(method).map(value));
            finding.against(paper.get(index).copied())
        };
        self.reduced().enumerate().map(finding).collect()
    }

    /// The first sample of each of these methods that has one, with the method's label.
    pub fn firsts_of(
        &self,
        methods: &[Method],
    ) -> impl Iterator<Item = (&'static str, &Sample<T>)> {
        (methods.iter()).filter_map(|&method| Some((method.label(), self.of(method).next()?)))
    }

    /// The first sample of every method that has one, with the method's label.
    pub fn firsts(&self) -> impl Iterator<Item = (&'static str, &Sample<T>)> {
        self.firsts_of(self.methods)
    }

    /// Adds a curve for the first sample of each method.
    pub fn curves(&self, plot: Plot, curve: impl Fn(&Sample<T>) -> Vec<[f64; 2]>) -> Plot {
        (self.firsts()).fold(plot, |plot, (label, sample)| {
            plot.series(Mark::Line, label, curve(sample))
        })
    }

    /// Adds each reduced method's speed-up to `findings`, and returns the points for Figure 14.
    pub fn gains(&self, findings: &mut Vec<Finding>) -> Vec<Gain> {
        let mut gains = Vec::new();
        for method in self.reduced() {
            let point = |sample: &Sample<T>| {
                let resolved =
                    (self.of(Method::Default)).find(|other| other.seed == sample.seed)?;
                Some([sample.level, resolved.cost / sample.cost])
            };
            let points: Vec<_> = self.of(method).filter_map(point).collect();
            let label = method.label();
            let ratios = points.iter().map(|point| point[1]);
            findings.push(Finding::new("speed-up", "times", label, ratios).quoted());
            gains.push((label, points));
        }
        gains
    }

    fn reduced(&self) -> impl Iterator<Item = Method> {
        (self.methods.iter().copied()).filter(|method| method.is_reduced())
    }

    fn of(&self, method: Method) -> impl Iterator<Item = &Sample<T>> {
        (self.all.iter()).filter(move |sample| sample.method == method)
    }
}
