//! From the tree to typed values, with errors that say how the value should have been written.

use std::fmt::Display;

use serde::de::value::{MapAccessDeserializer, MapDeserializer, StrDeserializer};
use serde::de::{self, DeserializeOwned, DeserializeSeed, IntoDeserializer, Visitor};

use super::path;
use super::tree::{Bracket, Entry, Fault, Group, Node, Value, unquote};
use crate::limits::LARGEST_NUMBER;
use crate::wording::{list, shorten, suggest};

/// The name of the newtype whose strings are paths, in which a backslash usually separates folders.
const FILE_PATH: &str = "FilePath";

/// The name of the enum whose variant [`CONSTANT`] is written as a bare value.
pub(crate) const TIMED: &str = "Timed";
const CONSTANT: &str = "Constant";
pub(crate) const TABLE: &str = "Table";
pub(crate) const CONTROL: &str = "Control";

/// The name of the newtype that is a vector, or else a sequence of three.
pub(crate) const MATRIX: &str = "Matrix";

pub(super) fn decode<T: DeserializeOwned>(node: &Node, key: &str) -> Result<T, Fault> {
    Decoder { node, key }.read(std::marker::PhantomData)
}

impl de::Error for Fault {
    fn custom<T: Display>(cause: T) -> Self {
        Self {
            cause: cause.to_string(),
            fix: "see the scene reference, docs/scenes.md".into(),
            span: None,
        }
    }

    fn missing_field(field: &'static str) -> Self {
        Self {
            cause: format!("`{field}` is missing"),
            fix: format!("add `{field}: ...` here"),
            span: None,
        }
    }
}

#[derive(Clone, Copy)]
struct Decoder<'a> {
    node: &'a Node,
    /// The innermost key on the path to `node`. Errors call the value by it.
    key: &'a str,
}

impl<'a> Decoder<'a> {
    /// Decodes the value. An error that has no position yet is given that of this value.
    fn read<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Fault> {
        seed.deserialize(self).map_err(|fault| Fault {
            span: fault.span.or(Some(self.node.span)),
            ..fault
        })
    }

    fn fault(self, cause: String, fix: impl Into<String>) -> Fault {
        self.node.span.fault(cause, fix)
    }

    fn expected(self, wanted: &str, fix: impl Into<String>) -> Fault {
        let (key, found) = (shorten(self.key), self.node.describe());
        self.fault(format!("`{key}` needs {wanted} here, not {found}"), fix)
    }

    /// The value's group, if it is in this kind of bracket and its content `fits`.
    fn group(self, bracket: Bracket, fits: fn(&Group) -> bool) -> Option<&'a Group> {
        let group = self.node.group()?;
        ([bracket, Bracket::Implied].contains(&group.bracket) && fits(group)).then_some(group)
    }

    /// Whether the value is a group of groups, as a table or a matrix is.
    fn has_rows(self) -> bool {
        let first = self.node.group().and_then(|group| group.entries.first());
        first.is_some_and(|first| first.node.group().is_some())
    }

    /// The value as a number of the type `T`, if RON reads it as one.
    fn literal<T: DeserializeOwned>(self) -> Option<T> {
        ron::from_str(self.node.word()?).ok()
    }

    fn entries(self, group: &'a Group) -> Entries<'a> {
        Entries {
            rest: &group.entries,
            key: self.key,
        }
    }

    fn number(self) -> Result<f64, Fault> {
        match self.literal::<f64>() {
            Some(number) if number.abs() <= LARGEST_NUMBER => Ok(number),
            Some(_) => Err(self.expected(
                "a finite number",
                format!("keep it within ±{LARGEST_NUMBER:e}"),
            )),
            None => Err(self.expected(
                "a number",
                "write a plain SI value such as `0.013` or `7e10`, with no unit or quotes",
            )),
        }
    }

    fn whole_number(self, largest: u64) -> Result<u64, Fault> {
        // `1e5` is a natural way to write a count. Below 2⁵³ every whole number is exact.
        let is_whole = |number: &f64| number.fract() == 0.0 && (0.0..9e15).contains(number);
        let from_float = || Some(self.number().ok().filter(is_whole)? as u64);
        let number = self.literal().or_else(from_float);
        let fix = || format!("write one from 0 to {largest}, with no quotes");
        (number.filter(|&number| number <= largest))
            .ok_or_else(|| self.expected("a whole number", fix()))
    }

    fn text(self) -> Result<String, Fault> {
        match &self.node.value {
            Value::Quoted(literal) => unquote(literal, self.node.span),
            Value::Word(word) if self.node.span.is_override() => Ok(word.clone()),
            _ => Err(self.expected("text", "put it in double quotes")),
        }
    }

    fn path(self) -> Result<String, Fault> {
        match &self.node.value {
            Value::Quoted(literal) if literal.starts_with('"') => {
                Ok(path::unescape(&literal[1..literal.len() - 1]))
            }
            _ => self.text(),
        }
    }

    /// The name of an enum's variant, which is written alone, in quotes or before a bracket.
    fn variant(self) -> Option<&'a str> {
        match &self.node.value {
            Value::Quoted(literal) => literal.strip_prefix('"')?.strip_suffix('"'),
            _ => self.node.word().or_else(|| self.node.kind()),
        }
    }

    fn fields<'de, V: Visitor<'de>>(
        self,
        name: &str,
        fields: &[&str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let Some(group) = self.group(Bracket::Round, |group| !group.has_bare_values()) else {
            let form: Vec<_> = fields.iter().map(|field| format!("{field}: ...")).collect();
            let key = shorten(self.key);
            let cause = format!("`{key}` needs fields by name, in round brackets");
            return Err(self.fault(cause, format!("write `{name}({})`", form.join(", "))));
        };
        if let Some(key) = (group.keys()).find(|key| !fields.contains(&key.name.as_str())) {
            let owner = shorten(if name.is_empty() { self.key } else { name });
            let cause = format!("`{owner}` has no key `{}`", shorten(&key.name));
            let fix = suggest(&key.name, fields.iter().copied());
            return Err(key.span.fault(cause, fix));
        }
        visitor.visit_map(self.entries(group))
    }
}

impl IntoDeserializer<'_, Fault> for Decoder<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> de::Deserializer<'de> for Decoder<'_> {
    type Error = Fault;

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 f32 char str bytes byte_buf unit unit_struct tuple_struct identifier ignored_any
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Fault> {
        let fix = "see the scene reference, docs/scenes.md";
        Err(self.expected("another kind of value", fix))
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let value = self.node.word().and_then(|word| word.parse().ok());
        let fault = || self.expected("`true` or `false`", "write one of them, in lower case");
        visitor.visit_bool(value.ok_or_else(fault)?)
    }

    fn deserialize_u32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_u64(self.whole_number(u32::MAX.into())?)
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_u64(self.whole_number(u64::MAX)?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_f64(self.number()?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_string(self.text()?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.node.is_none() {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        match name {
            FILE_PATH => visitor.visit_newtype_struct(self.path()?.into_deserializer()),
            MATRIX if self.has_rows() => self.deserialize_tuple(3, visitor),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let group = (self.group(Bracket::Square, |group| !group.has_keys()))
            .ok_or_else(|| self.expected("a list", "write `[first, second]`, even for one item"))?;
        visitor.visit_seq(self.entries(group))
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let fix = || {
            let form = vec!["..."; length].join(", ");
            format!("write `({form})`, with a point in any decimal number")
        };
        let is_bare = |group: &Group| group.name.is_none() && !group.has_keys();
        // Data from other languages does not tell a vector from a list.
        let as_list = || self.group(Bracket::Square, is_bare);
        let Some(group) = self.group(Bracket::Round, is_bare).or_else(as_list) else {
            return Err(self.expected(&format!("{length} bare values in round brackets"), fix()));
        };
        if group.entries.len() != length {
            let (key, found) = (shorten(self.key), group.entries.len());
            let cause = format!("`{key}` needs {length} values here, not {found}");
            return Err(self.fault(cause, fix()));
        }
        visitor.visit_seq(self.entries(group))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let group = (self.group(Bracket::Curly, |group| !group.has_bare_values()))
            .ok_or_else(|| self.expected("names in curly brackets", "write `{\"name\": ...}`"))?;
        visitor.visit_map(self.entries(group))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        if self.node.kind().is_some_and(|found| found != name) {
            let fix = "remove the word before the bracket";
            return Err(self.expected(&format!("`{name}(...)` or `(...)`"), fix));
        }
        self.fields("", fields, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let variants = match name {
            TIMED if self.node.kind().is_some() => &[TABLE, "TableFile", "Rpm", CONTROL],
            TIMED if self.has_rows() => {
                let fix = "write `Table([(time, value), (time, value)])`";
                return Err(self.expected("a value or a table", fix));
            }
            TIMED => {
                let constant = MapDeserializer::new([(CONSTANT, self)].into_iter());
                return visitor.visit_enum(MapAccessDeserializer::new(constant));
            }
            _ => variants,
        };
        let Some(key) = (self.variant()).filter(|name| name.starts_with(char::is_alphabetic))
        else {
            let last = variants[variants.len() - 1];
            let fix = format!("name the kind, with any values after it in brackets: `{last}(...)`");
            return Err(self.expected(&list(variants), fix));
        };
        if !variants.contains(&key) {
            let cause = format!("`{}` cannot be `{}`", shorten(self.key), shorten(key));
            return Err(self.fault(cause, suggest(key, variants.iter().copied())));
        }
        visitor.visit_enum(Decoder { key, ..self })
    }
}

impl<'de> de::EnumAccess<'de> for Decoder<'_> {
    type Error = Fault;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Fault> {
        let name = StrDeserializer::<Fault>::new(self.key);
        Ok((seed.deserialize(name)?, self))
    }
}

/// `deserialize_enum` has set the decoder's `key` to the name of the variant.
impl<'de> de::VariantAccess<'de> for Decoder<'_> {
    type Error = Fault;

    fn unit_variant(self) -> Result<(), Fault> {
        let key = self.key;
        if (self.node.group()).is_some_and(|group| !group.entries.is_empty()) {
            return Err(self.fault(format!("`{key}` takes no values"), "remove the brackets"));
        }
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Fault> {
        let key = self.key;
        match self.node.group().map(|group| &group.entries[..]) {
            Some([Entry { key: None, node }]) => Decoder { node, key }.read(seed),
            _ => Err(self.fault(
                format!("`{key}` takes one bare value"),
                format!("write `{key}(value)`, with no key, and a point in any decimal number"),
            )),
        }
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Fault> {
        de::Deserializer::deserialize_tuple(self, length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.fields(self.key, fields, visitor)
    }
}

/// Hands serde the entries of a list, a map or a struct, one at a time.
struct Entries<'a> {
    rest: &'a [Entry],
    /// The key of the whole group. Errors use it for entries that have no key of their own.
    key: &'a str,
}

impl<'de> de::SeqAccess<'de> for Entries<'_> {
    type Error = Fault;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        let next = self.rest.split_off_first().map(|Entry { key, node }| {
            let key = key.as_ref().map_or(self.key, |key| &key.name);
            Decoder { node, key }.read(seed)
        });
        next.transpose()
    }
}

impl<'de> de::MapAccess<'de> for Entries<'_> {
    type Error = Fault;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        let key = self.rest.first().and_then(|entry| entry.key.as_ref());
        key.map(|key| seed.deserialize(key.name.as_str().into_deserializer()))
            .transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Fault> {
        de::SeqAccess::next_element_seed(self, seed)?
            .ok_or_else(|| de::Error::custom("a key has no value"))
    }
}
