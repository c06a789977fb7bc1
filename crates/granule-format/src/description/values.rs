//! Values that have a syntax of their own. The decoder recognises each by the name of its type.

use std::fmt;

use glam::DVec3;
use granule_geom::Schedule;
use serde::de::{SeqAccess, Visitor, value};
use serde::ser::{self, SerializeStructVariant};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Vector;
use crate::text::{CONTROL, MATRIX, TABLE, TIMED};

/// A path, relative to the scene's folder. In the text a backslash separates folders, unless it escapes a quote or
/// begins a `\u{...}`.
#[derive(Debug, PartialEq, Deserialize)]
pub struct FilePath(pub String);

impl Serialize for FilePath {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0)
    }
}

/// A value that may change with time: a bare value, a table, or a multiple of a control.
#[derive(Debug, PartialEq, Deserialize)]
#[non_exhaustive]
pub enum Timed<T> {
    /// The same value at all times.
    Constant(T),
    /// Straight lines between rows, each a time in s and a value. The first and last values hold outside them.
    Table(Vec<(f64, T)>),
    /// A multiple of one of the scene's controls.
    #[non_exhaustive]
    Control {
        /// The control's name.
        name: String,
        /// The factor on the control. A vector needs one, and a number has 1 by default.
        times: Option<T>,
        /// The control's rows, multiplied by `times`. They are filled in when the scene is checked.
        #[serde(skip)]
        rows: Vec<(f64, T)>,
    },
    /// A table in a CSV file. It is replaced by a [`Table`](Self::Table) when the scene is checked.
    #[non_exhaustive]
    TableFile {
        /// The file.
        path: FilePath,
        /// The titles of the columns of the time and the values. By default the file has no others.
        #[serde(default)]
        columns: Vec<String>,
        /// If given, the file has one column of values, which is multiplied by this.
        times: Option<T>,
    },
    /// A speed of rotation in revolutions a minute. It is converted to rad/s when the scene is checked.
    Rpm(Box<Timed<T>>),
}

impl<T: Default> Default for Timed<T> {
    fn default() -> Self {
        Self::Constant(T::default())
    }
}

impl<T: Copy> Timed<T> {
    /// The rows of the value as a table, each a time in s and a value. A constant has one row.
    pub fn rows(&self) -> Vec<(f64, T)> {
        match self {
            Self::Constant(value) => vec![(0.0, *value)],
            Self::Table(rows) | Self::Control { rows, .. } => rows.clone(),
            Self::TableFile { .. } | Self::Rpm(_) => Vec::new(),
        }
    }
}

impl<T: Serialize> Serialize for Timed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Constant(value) => value.serialize(serializer),
            Self::Table(rows) => serializer.serialize_newtype_variant(TIMED, 0, TABLE, rows),
            Self::Control { name, times, .. } => {
                let mut fields = serializer.serialize_struct_variant(TIMED, 1, CONTROL, 2)?;
                fields.serialize_field("name", name)?;
                if let Some(times) = times {
                    fields.serialize_field("times", times)?;
                }
                fields.end()
            }
            Self::TableFile { .. } | Self::Rpm(_) => {
                Err(ser::Error::custom("the scene has not been checked"))
            }
        }
    }
}

/// A 3×3 matrix by rows. The text may give its diagonal alone.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Matrix(pub [Vector; 3]);

impl<'de> Deserialize<'de> for Matrix {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;
        impl<'de> Visitor<'de> for Either {
            type Value = Matrix;

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("three values or three rows")
            }

            fn visit_newtype_struct<D: Deserializer<'de>>(
                self,
                diagonal: D,
            ) -> Result<Matrix, D::Error> {
                let [x, y, z] = Vector::deserialize(diagonal)?;
                Ok(Matrix([[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]]))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, rows: A) -> Result<Matrix, A::Error> {
                Deserialize::deserialize(value::SeqAccessDeserializer::new(rows)).map(Matrix)
            }
        }
        deserializer.deserialize_newtype_struct(MATRIX, Either)
    }
}

const CHECKED: &str = "a checked table has rows, in order of time";

impl Timed<f64> {
    /// The number as a function of time. Panics if the table is empty or out of order, as that of no scene is.
    pub fn schedule(&self) -> Schedule<f64> {
        Schedule::table(self.rows()).expect(CHECKED)
    }
}

impl Timed<Vector> {
    /// The vector as a function of time. Panics if the table is empty or out of order, as that of no scene is.
    pub fn schedule(&self) -> Schedule<DVec3> {
        let rows = self.rows().into_iter();
        Schedule::table(rows.map(|(time, value)| (time, value.into())).collect()).expect(CHECKED)
    }
}
