//! The contents of a checkpoint: all that a simulation needs to go on later with the same bits.
//!
//! A value is taken apart into one array for each of its fields. Every number is then found by its key however the
//! types change, and a million particles cost only a few copies of memory.
//!
//! ```
//! use granule_state::{State, stored};
//!
//! #[derive(Debug, PartialEq)]
//! struct Sleeper {
//!     element: u32,
//!     mass: f64,
//! }
//! stored!(Sleeper { "element" => element, "mass" => mass });
//!
//! let mut state = State::default();
//! state.put("sleepers", &vec![Sleeper { element: 7, mass: 0.2 }]);
//! assert_eq!(state.get::<Vec<Sleeper>>("sleepers")?, [Sleeper { element: 7, mass: 0.2 }]);
//! # Ok::<(), granule_state::StateError>(())
//! ```

mod standard;
mod stored;

use std::collections::BTreeMap;

pub use stored::Stored;

/// Named arrays of little-endian numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State(BTreeMap<String, Vec<u8>>);

/// A [`State`] lacks a value, or holds one that does not fit what it is restored to.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("its `{name}` is missing or at odds with the rest")]
#[non_exhaustive]
pub struct StateError {
    /// The name of the value at fault.
    pub name: String,
}

impl StateError {
    /// Gives an error that names a value, unless the condition holds.
    pub fn unless(holds: bool, name: &str) -> Result<(), Self> {
        holds.then_some(()).ok_or_else(|| Self::of(name))
    }

    fn of(name: &str) -> Self {
        let name = name.to_owned();
        Self { name }
    }
}

impl State {
    /// Keeps a value under a name.
    pub fn put<T: Stored>(&mut self, name: &str, value: &T) {
        T::save(&[value], name, self);
    }

    /// The value with this name.
    pub fn get<T: Stored>(&self, name: &str) -> Result<T, StateError> {
        (T::load(1, name, self)?.pop()).ok_or_else(|| StateError::of(name))
    }

    /// Whether there is a value with this name.
    pub fn has(&self, name: &str) -> bool {
        let mut suffixes = self.with_prefix(name).map(|(suffix, _)| suffix);
        suffixes.any(|suffix| suffix.is_empty() || suffix.starts_with(['.', '#', '?', '!', '[']))
    }

    /// The value with this name, or `None` if the state comes from a release that did not save it.
    pub fn get_if_saved<T: Stored>(&self, name: &str) -> Result<Option<T>, StateError> {
        self.has(name).then(|| self.get(name)).transpose()
    }

    /// The list with this name, which must have this length.
    pub fn get_list<T: Stored>(&self, name: &str, length: usize) -> Result<Vec<T>, StateError> {
        let list: Vec<T> = self.get(name)?;
        StateError::unless(list.len() == length, name).map(|()| list)
    }

    /// Keeps a whole state under a name, so that its own names cannot clash with any others.
    pub fn put_section(&mut self, name: &str, section: Self) {
        let prefixed = |(key, bytes)| (format!("{name}.{key}"), bytes);
        self.0.extend(section.0.into_iter().map(prefixed));
    }

    /// A copy of the state that [`put_section`](Self::put_section) kept under this name. It is empty if there was none.
    pub fn section(&self, name: &str) -> Self {
        let owned = |(key, bytes): (&str, &[u8])| (key.to_owned(), bytes.to_vec());
        self.with_prefix(&format!("{name}.")).map(owned).collect()
    }

    /// Each array with its name. Collecting them gives the same state.
    pub fn arrays(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.with_prefix("")
    }

    /// The arrays whose names begin with a prefix, each with the rest of its name.
    fn with_prefix<'a>(&'a self, prefix: &str) -> impl Iterator<Item = (&'a str, &'a [u8])> {
        let later = self.0.range(prefix.to_owned()..);
        later.map_while(move |(key, bytes)| Some((key.strip_prefix(prefix)?, &bytes[..])))
    }
}

impl FromIterator<(String, Vec<u8>)> for State {
    fn from_iter<I: IntoIterator<Item = (String, Vec<u8>)>>(arrays: I) -> Self {
        Self(BTreeMap::from_iter(arrays))
    }
}
