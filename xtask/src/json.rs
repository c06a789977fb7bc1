//! Values out of the JSON that `granule` writes.

use std::path::Path;

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;
use serde_json::Value;

/// The value at a JSON pointer, such as `/solver/sweep_seconds`. An absent one reads as `null`.
pub fn at<T: DeserializeOwned>(document: &Value, pointer: &str) -> Result<T> {
    let value = document.pointer(pointer).unwrap_or(&Value::Null);
    T::deserialize(value).with_context(|| format!("reading {pointer}"))
}

/// The value at a JSON pointer into a file. The empty pointer gives the whole document.
pub fn read<T: DeserializeOwned>(path: &Path, pointer: &str) -> Result<T> {
    let text = granule_io::read_text(path)?;
    let read = || at(&serde_json::from_str(&text)?, pointer);
    read().with_context(|| format!("in {}", path.display()))
}
