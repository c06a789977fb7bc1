//! Dividing a campaign among processes that know nothing of one another.

use std::collections::HashSet;
use std::str::FromStr;

use super::{Campaign, Job, Stage};

/// One of several parts of a campaign. It is parsed from `K/N`, with K counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// The whole campaign.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// A name for the shard that can be part of a file's name.
    pub(super) fn label(self) -> String {
        format!("{}-of-{}", self.index, self.count)
    }

    /// The shard's runs, or the states that they need. Runs from one state are kept together, so that few shards need
    /// it.
    pub(super) fn jobs(self, campaign: &Campaign, stage: Stage) -> Vec<Job> {
        let runs = &campaign.plan.runs;
        let mut order: Vec<_> = (0..runs.len()).collect();
        order.sort_by_key(|&run| runs[run].state);
        let edge = |index: u32| (runs.len() as u64 * u64::from(index)).div_ceil(self.count.into());
        let own = &order[edge(self.index) as usize..edge(self.index + 1) as usize];
        if stage == Stage::Runs {
            return own.iter().copied().map(Job::run).collect();
        }
        let states_of = |numbers: &[usize]| -> HashSet<_> {
            numbers.iter().filter_map(|&run| runs[run].state).collect()
        };
        let (needed, used) = (states_of(own), states_of(&order));
        let is_spare = |state| !used.contains(&state) && state as u32 % self.count == self.index;
        (0..campaign.count(stage))
            .filter(|&state| needed.contains(&state) || is_spare(state))
            .map(Job::state)
            .collect()
    }
}

/// The text is not that of a [`Shard`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("write K/N with K from 0 to N-1: the four shards of four are 0/4 to 3/4")]
#[non_exhaustive]
pub struct ShardError;

impl FromStr for Shard {
    type Err = ShardError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (index, count) = text.split_once('/').unwrap_or_default();
        match (index.parse(), count.parse()) {
            (Ok(index), Ok(count)) if index < count => Ok(Self { index, count }),
            _ => Err(ShardError),
        }
    }
}
