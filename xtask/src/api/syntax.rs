//! From the types and generics in rustdoc's JSON back to Rust syntax.

use std::collections::HashMap;

use serde_json::Value;

/// The text that stands for a type which users cannot name, because it is private or hidden.
pub const UNNAMEABLE: &str = "<unnameable>";

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// The name and the contents of the variant of an enum, as serde writes it.
pub fn variant(value: &Value) -> (&str, &Value) {
    let entry = value.as_object().and_then(|object| object.iter().next());
    entry.map_or((text(value), &Value::Null), |(name, inner)| (name, inner))
}

pub fn join(values: &Value, separator: &str, spell: impl Fn(&Value) -> String) -> String {
    Vec::from_iter(list(values).iter().map(spell)).join(separator)
}

/// The path at which the item `id` is defined, which may lead through private modules.
pub fn definition<'a>(document: &'a Value, id: &Value) -> Vec<&'a str> {
    let path = list(&document["paths"][id.to_string()]["path"]);
    path.iter().map(text).collect()
}

#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub document: &'a Value,
    /// The public path of each of Granule's items, by its [`definition`].
    pub public: &'a HashMap<Vec<&'a str>, String>,
    /// The text that replaces `Self`.
    pub this: &'a str,
}

impl<'a> Syntax<'a> {
    pub fn with_self(self, this: &'a str) -> Self {
        Self { this, ..self }
    }

    pub fn path(self, path: &Value) -> String {
        let definition = definition(self.document, &path["id"]);
        // Other crates re-export their items from the top module that holds them.
        let name = match definition[..] {
            [root, ..] if root.starts_with("granule") => {
                (self.public.get(&definition).cloned()).unwrap_or(UNNAMEABLE.into())
            }
            ["core", "sync", "atomic", name] => format!("std::sync::atomic::{name}"),
            ["core" | "alloc", module, .., name] => format!("std::{module}::{name}"),
            ["serde_core", module, .., name] => format!("serde::{module}::{name}"),
            [root, module, .., name] => format!("{root}::{module}::{name}"),
            _ => definition.join("::"),
        };
        match variant(&path["args"]) {
            ("angle_bracketed", inner) => {
                let arguments = list(&inner["args"]).iter().map(|it| self.kind(it));
                let constraints = list(&inner["constraints"]).iter().map(|it| {
                    let value = self.kind(&it["binding"]["equality"]);
                    format!("{} = {value}", text(&it["name"]))
                });
                let all = Vec::from_iter(arguments.chain(constraints));
                format!("{name}<{}>", all.join(", "))
            }
            ("parenthesized", inner) => {
                let inputs = join(&inner["inputs"], ", ", |input| self.kind(input));
                format!("{name}({inputs}) -> {}", self.kind(&inner["output"]))
            }
            _ => name,
        }
    }

    /// A type, a generic argument or a bound. `null` is the unit type, as in a function without a result.
    pub fn kind(self, kind: &Value) -> String {
        let bounds = |bounds| join(bounds, " + ", |bound| self.kind(bound));
        match variant(kind) {
            ("", _) => "()".into(),
            ("generic", name) if name == "Self" => self.this.into(),
            ("generic" | "primitive" | "lifetime" | "outlives", name) => text(name).into(),
            ("const", constant) => text(&constant["expr"]).into(),
            ("type", inner) => self.kind(inner),
            ("resolved_path", path) => self.path(path),
            ("tuple", items) => format!("({})", join(items, "", |item| self.kind(item) + ",")),
            ("slice", item) => format!("[{}]", self.kind(item)),
            ("array", it) => format!("[{}; {}]", self.kind(&it["type"]), text(&it["len"])),
            ("borrowed_ref", it) => {
                let access = if it["is_mutable"] == true { "mut" } else { "" };
                let lifetime = text(&it["lifetime"]);
                format!("&{lifetime} {access} ({})", self.kind(&it["type"]))
            }
            ("qualified_path", it) => {
                format!("{}::{}", self.kind(&it["self_type"]), text(&it["name"]))
            }
            ("function_pointer", it) => {
                let inputs = join(&it["sig"]["inputs"], ", ", |input| self.kind(&input[1]));
                format!("fn({inputs}) -> {}", self.kind(&it["sig"]["output"]))
            }
            ("dyn_trait", it) => {
                let traits = join(&it["traits"], " + ", |it| self.path(&it["trait"]));
                format!("dyn {traits} + {}", text(&it["lifetime"]))
            }
            ("impl_trait", it) => format!("impl {}", bounds(it)),
            ("trait_bound", it) if it["modifier"] == "maybe" => "?Sized".into(),
            ("trait_bound", it) => self.path(&it["trait"]),
            ("use", _) => "Sized".into(),
            (other, _) => format!("compile_error!(\"check-api cannot write a {other}\")"),
        }
    }

    /// The parameters of nested items together, such as those of an `impl` and of its method, in the three forms in
    /// which code repeats them: declared without their bounds, passed as arguments, and as a `where` clause's predicates.
    pub fn generics(self, items: &[&Value]) -> [String; 3] {
        let all = |key| (items.iter()).flat_map(move |item| list(&item["generics"][key]));
        // A synthetic parameter is the compiler's name for an `impl Trait` argument.
        let mut parameters =
            Vec::from_iter(all("params").filter(|it| it["kind"]["type"]["is_synthetic"] != true));
        parameters.sort_by_key(|parameter| variant(&parameter["kind"]).0 != "lifetime");
        let bounds = |bounds| join(bounds, " + ", |bound| self.kind(bound));
        let (mut declared, mut passed, mut predicates) = <(String, String, String)>::default();
        for parameter in parameters {
            let name = text(&parameter["name"]);
            passed += &format!("{name},");
            declared += &match variant(&parameter["kind"]) {
                ("const", it) => format!("const {name}: {},", self.kind(&it["type"])),
                (_, it) => {
                    predicates += &format!("{name}: {},", bounds(&it["bounds"]));
                    format!("{name},")
                }
            };
        }
        for predicate in all("where_predicates").filter_map(|it| it.get("bound_predicate")) {
            let subject = self.kind(&predicate["type"]);
            predicates += &format!("{subject}: {},", bounds(&predicate["bounds"]));
        }
        [declared, passed, predicates]
    }
}
