//! Version 1 of the campaign format, field for field.

use std::collections::BTreeMap;
use std::fmt;

use granule_format::{Document, FilePath, Input, Place, SceneError};
use serde::de::Visitor;
use serde::{Deserialize, Deserializer};

const VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(rename = "Campaign")]
pub(super) struct CampaignText {
    #[serde(rename = "version")]
    _version: Option<u32>,
    #[serde(default)]
    pub seed: u64,
    pub scene: FilePath,
    /// [`NamedStates`] if the value has a name, and [`Variations`] otherwise.
    pub states: Option<Deferred>,
    pub runs: Variations,
    #[serde(default)]
    pub pairing: Pairing,
}

#[derive(Deserialize)]
pub(super) enum NamedStates {
    Files(Vec<FilePath>),
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Variations {
    pub set: BTreeMap<String, Deferred>,
    pub vary: Vec<Vary>,
}

#[derive(Deserialize)]
pub(super) enum Vary {
    List(BTreeMap<String, Vec<Deferred>>),
    Grid(BTreeMap<String, Vec<Deferred>>),
    LatinHypercube {
        count: u32,
        ranges: BTreeMap<String, (f64, f64)>,
    },
}

#[derive(Clone, Copy, Default, Deserialize)]
pub(super) enum Pairing {
    #[default]
    Every,
    InTurn,
}

/// A placeholder that accepts any value. The value is decoded from the text later, when its type is known.
pub(super) struct Deferred;

impl<'de> Deserialize<'de> for Deferred {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct("Unread", Self)
    }
}

impl<'de> Visitor<'de> for Deferred {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a value")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, _: D) -> Result<Self, D::Error> {
        Ok(self)
    }
}

pub(super) fn parse(input: &Input, overrides: &[&str]) -> Result<Document, SceneError> {
    Document::parse(&input.origin, &input.text, overrides).map_err(|mut error| {
        // The parser's advice on the outermost brackets is worded for a scene.
        error.fix = (error.fix.replace("`Scene(", "`Campaign("))
            .replace("example collapse", "example calibration");
        error
    })
}

pub(super) fn decode(at: Place<'_>) -> Result<CampaignText, SceneError> {
    at.require(
        at.kind() != Some("Scene"),
        "this is a scene, not a campaign",
        "name it as the `scene` of a campaign; `granule example calibration` prints one to start from",
    )?;
    let version = at.key("version");
    if let Some(number) = version.decode::<u32>().ok().filter(|&it| it != VERSION) {
        let cause = format!("the campaign is of version {number}");
        let fix =
            format!("this Granule reads version {VERSION}; a later campaign needs a later Granule");
        return Err(version.error(cause, fix));
    }
    at.decode()
}
