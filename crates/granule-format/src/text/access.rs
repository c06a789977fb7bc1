//! Handing serde the inside of a group: a variant's values, or the entries of a list, map or struct.

use serde::de::{self, DeserializeSeed, IntoDeserializer, Visitor};

use super::decode::Decoder;
use super::tree::{Entry, Fault};

impl<'de> de::EnumAccess<'de> for Decoder<'_> {
    type Error = Fault;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Fault> {
        Ok((
            seed.deserialize(de::value::StrDeserializer::<Fault>::new(self.key))?,
            self,
        ))
    }
}

/// `deserialize_enum` has set the decoder's `key` to the name of the variant.
impl<'de> de::VariantAccess<'de> for Decoder<'_> {
    type Error = Fault;

    fn unit_variant(self) -> Result<(), Fault> {
        match self.node.group() {
            Some(group) if !group.entries.is_empty() => Err(self.node.span.fault(
                format!("`{}` takes no values", self.key),
                "remove the brackets",
            )),
            _ => Ok(()),
        }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Fault> {
        match self.node.group().map(|group| &group.entries[..]) {
            Some([Entry { key: None, node }]) => Decoder { node, ..self }.read(seed),
            _ => Err(self.node.span.fault(
                format!("`{}` takes one bare value", self.key),
                format!(
                    "write `{}(value)`, with no key, and a point in any decimal number",
                    self.key
                ),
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

pub(super) struct Entries<'a> {
    pub rest: &'a [Entry],
    /// The key of the whole group. Errors use it for entries that have no key of their own.
    pub key: &'a str,
}

impl<'de> de::SeqAccess<'de> for Entries<'_> {
    type Error = Fault;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        let next = self.rest.split_off_first().map(|entry| {
            let key = entry.key.as_ref().map_or(self.key, |key| &key.name);
            Decoder {
                node: &entry.node,
                key,
            }
            .read(seed)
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
