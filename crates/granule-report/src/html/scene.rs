//! What the page needs to know from `scene.ron`.
//!
//! This relies on the layout in which a run saves its scene, where each key and each name starts a line of its own.

use std::collections::BTreeMap;

use serde::Serialize;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Outline {
    /// The names of the materials, in the order of their numbers in the frames.
    #[serde(skip)]
    pub materials: Vec<String>,
    /// The kind of each joint, such as `Hinge`, by name.
    joints: BTreeMap<String, String>,
    /// The kind of reduction, such as `Aggregates`.
    reduction: Option<String>,
    pub is_elastic: bool,
}

impl Outline {
    pub fn of(scene: &str) -> Self {
        let lines = || scene.lines().map(str::trim);
        let kind = |key: &str| {
            lines().find_map(|line| Some(line.strip_prefix(key)?.split_once('(')?.0.to_owned()))
        };
        let entries = |opening: &'static str| {
            (lines().skip_while(move |line| *line != opening))
                .take_while(|line| !line.starts_with('}'))
                .filter_map(entry)
        };
        Self {
            materials: entries("materials: {").map(|(name, _)| name).collect(),
            joints: entries("joints: {").collect(),
            reduction: kind("reduction: "),
            is_elastic: kind("elastic: ").is_some(),
        }
    }
}

/// The name and the kind in a line such as `"elbow": Hinge(`.
fn entry(line: &str) -> Option<(String, String)> {
    let (name, kind) = line.strip_suffix('(')?.rsplit_once(": ")?;
    Some((ron::from_str(name).ok()?, kind.to_owned()))
}
