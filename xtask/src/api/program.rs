//! The program that uses every public item of a release. It is only compiled, and never run.

use std::collections::{BTreeSet, HashMap};

use serde_json::Value;

use super::syntax::{Syntax, UNNAMEABLE, definition, join, list, text, variant};

/// Traits that rustdoc lists, and that stable Rust cannot name.
const UNSTABLE: [&str; 3] = ["Freeze", "StructuralPartialEq", "UnsafeUnpin"];

#[derive(Default)]
pub struct Program {
    /// Pieces of code, each of which compiles only if one promise of the release still holds.
    pub checks: BTreeSet<String>,
    /// The pieces that cannot be written, because they would name a private or hidden type.
    pub skipped: BTreeSet<String>,
}

fn item<'a>(document: &'a Value, id: &Value) -> &'a Value {
    &document["index"][id.to_string()]
}

/// Each public item of `module` and of the modules inside it, as its public path and its id.
fn walk<'a>(document: &'a Value, module: &Value, prefix: &str) -> Vec<(String, &'a Value)> {
    let mut found = Vec::new();
    for id in list(&item(document, module)["inner"]["module"]["items"]) {
        let member = item(document, id);
        let (path, id) = match member["inner"].get("use") {
            Some(it) if it["is_glob"] == true => {
                found.extend(walk(document, &it["id"], prefix));
                continue;
            }
            Some(it) => (format!("{prefix}::{}", text(&it["name"])), &it["id"]),
            None => (format!("{prefix}::{}", text(&member["name"])), id),
        };
        found.extend(walk(document, id, &path));
        found.push((path, id));
    }
    found
}

impl Program {
    /// `documents` has the rustdoc JSON of each of the release's crates.
    pub fn of(documents: &[Value]) -> Self {
        let (mut public, mut all) = (HashMap::new(), Vec::new());
        for document in documents {
            let root = &document["root"];
            for (path, id) in walk(document, root, text(&item(document, root)["name"])) {
                // A type is named through the crate that defines it, and not through another's re-export.
                if !item(document, id).is_null() {
                    public.insert(definition(document, id), path.clone());
                }
                all.push((document, path, id));
            }
        }
        let syntax = |document| Syntax {
            document,
            public: &public,
            this: "Self",
        };
        let mut checks = Vec::new();
        for (document, path, id) in all {
            checks.push(format!("use {path} as _;"));
            checks.extend(uses(syntax(document), &path, item(document, id)));
        }
        for document in documents {
            let index = document["index"].as_object();
            for (_, item) in index.into_iter().flatten() {
                if let Some(block) = item["inner"].get("impl") {
                    checks.extend(implementation(syntax(document), block));
                }
                if item["crate_id"] == 0 {
                    checks.extend(doc_examples(text(&item["docs"])));
                }
            }
        }
        let (skipped, checks) = checks.into_iter().partition(|it| it.contains(UNNAMEABLE));
        Self { checks, skipped }
    }

    pub fn text(&self) -> String {
        let block = |check| format!("const _: () = {{ {check} }};\n");
        let blocks = String::from_iter(self.checks.iter().map(block));
        format!("#![allow(warnings)]\n{blocks}")
    }
}

/// The checks of an item that is declared in a module, apart from its `impl` blocks.
fn uses(syntax: Syntax, path: &str, item: &Value) -> Vec<String> {
    let (kind, inner) = variant(&item["inner"]);
    let [declared, passed, bounds] = syntax.generics(&[inner]);
    let this = format!("{path}<{passed}>");
    let taking = |body| format!("fn check<{declared}>(it: {this}) where {bounds} {{ {body} }}");
    let within = syntax.with_self(&this);
    vec![match kind {
        "function" => call(syntax, &Value::Null, path, inner),
        "constant" | "static" => format!(
            "fn check() {{ let _: &{} = &{path}; }}",
            syntax.kind(&inner["type"])
        ),
        "type_alias" => taking(format!("let _: {} = it;", syntax.kind(&inner["type"]))),
        "struct" => taking(format!("match &it {{ {} }}", arm(within, path, item))),
        "enum" => {
            let arms = join(&inner["variants"], "", |id| {
                let case = self::item(syntax.document, id);
                arm(within, &format!("{path}::{}", text(&case["name"])), case)
            });
            let is_open = is_non_exhaustive(item) || inner["has_stripped_variants"] == true;
            let rest = if is_open { "_ => {}" } else { "" };
            taking(format!("match &it {{ {arms} {rest} }}"))
        }
        "trait" => return trait_uses(syntax, &this, inner),
        _ => return Vec::new(),
    }]
}

fn is_non_exhaustive(item: &Value) -> bool {
    list(&item["attrs"]).iter().any(|it| it == "non_exhaustive")
}

/// A match arm that checks the type of each field of a struct or a variant. It has `..` only where users need it too.
fn arm(syntax: Syntax, path: &str, item: &Value) -> String {
    let (fields, is_stripped) = match variant(&variant(&item["inner"]).1["kind"]) {
        ("tuple", fields) => (list(fields), list(fields).contains(&Value::Null)),
        (_, Value::Null) if !is_non_exhaustive(item) => return format!("{path} => {{}}"),
        (_, it) => (list(&it["fields"]), it["has_stripped_fields"] == true),
    };
    let (mut pattern, mut body) = (String::new(), String::new());
    for id in fields.iter().filter(|id| !id.is_null()) {
        let field = self::item(syntax.document, id);
        let (name, kind) = (text(&field["name"]), &field["inner"]["struct_field"]);
        pattern += &format!("{name}: field_{name}, ");
        body += &format!("let _: &({}) = field_{name}; ", syntax.kind(kind));
    }
    let is_open = is_stripped || is_non_exhaustive(item);
    let rest = if is_open { ".." } else { "" };
    format!("{path} {{ {pattern}{rest} }} => {{ {body}}}")
}

/// A function that has the released parameters, and calls the function at `path` with them. `block` is its `impl`.
fn call(syntax: Syntax, block: &Value, path: &str, function: &Value) -> String {
    let [declared, _, bounds] = syntax.generics(&[block, function]);
    let [_, own, _] = syntax.generics(&[function]);
    let types = String::from_iter(own.split_inclusive(',').filter(|it| !it.starts_with('\'')));
    let (inputs, output) = (&function["sig"]["inputs"], &function["sig"]["output"]);
    let (mut parameters, mut arguments) = (String::new(), String::new());
    for (index, input) in list(inputs).iter().enumerate() {
        parameters += &format!("input_{index}: {}, ", syntax.kind(&input[1]));
        arguments += &format!("input_{index}, ");
    }
    let call = format!("{path}::<{types}>({arguments})");
    let body = match (variant(output), syntax.kind(output)) {
        // A `let` cannot have an `impl Trait` type, so the result is held to its first trait as a trait object.
        (("impl_trait", it), _) => format!("let _: &dyn {} = &{call};", syntax.kind(&it[0])),
        (_, output) if output.contains("impl ") => format!("{call};"),
        (_, output) => format!("std::mem::forget::<{output}>({call});"),
    };
    let is_const = function["header"]["is_const"] == true;
    let constness = if is_const { "const" } else { "" };
    format!("{constness} fn check<{declared}>({parameters}) where {bounds} {{ {body} }}")
}

/// The checks of an `impl` block: that the type still has the trait, or else each of the block's items.
fn implementation(syntax: Syntax, block: &Value) -> Vec<String> {
    let this = syntax.kind(&block["for"]);
    if !block["blanket_impl"].is_null() || block["is_negative"] == true || this.contains(UNNAMEABLE)
    {
        return Vec::new();
    }
    let syntax = syntax.with_self(&this);
    let [declared, passed, bounds] = syntax.generics(&[block]);
    if !block["trait"].is_null() {
        let name = syntax.path(&block["trait"]);
        // An operator's right-hand side is `Self` by default, and must be sized.
        let sized = if name.contains("ops::") {
            "Sized +"
        } else {
            ""
        };
        let check = format!(
            "trait Check<{declared}>: {sized} {name} where {bounds} {{}} impl<{declared}> Check<{passed}> for {this} where {bounds} {{}}"
        );
        return Vec::from_iter((!UNSTABLE.iter().any(|it| name.ends_with(it))).then_some(check));
    }
    let check = |id| {
        let member = item(syntax.document, id);
        let path = format!("<{this}>::{}", text(&member["name"]));
        match variant(&member["inner"]) {
            ("function", function) => call(syntax, block, &path, function),
            (_, constant) => {
                let kind = syntax.kind(&constant["type"]);
                format!("fn check<{declared}>() where {bounds} {{ let _: {kind} = {path}; }}")
            }
        }
    };
    list(&block["items"]).iter().map(check).collect()
}

/// Two implementations of a trait, with every method and with only the required ones, and its use as a trait object.
fn trait_uses(syntax: Syntax, path: &str, inner: &Value) -> Vec<String> {
    let [declared, ..] = syntax.generics(&[inner]);
    let supertraits = join(&inner["bounds"], " + ", |bound| syntax.kind(bound));
    let implement = |has_all: bool| {
        let methods = join(&inner["items"], " ", |id| {
            let method = item(syntax.document, id);
            let (name, function) = (text(&method["name"]), &method["inner"]["function"]);
            if function["has_body"] == true && !has_all {
                return String::new();
            }
            let [declared, _, bounds] = syntax.generics(&[function]);
            let input = |input: &Value| format!("{}: {}", text(&input[0]), syntax.kind(&input[1]));
            let inputs = join(&function["sig"]["inputs"], ", ", input);
            let output = syntax.kind(&function["sig"]["output"]);
            // A body that only diverges gives an `impl Trait` no type. A call of the same method on `T` does.
            let names = join(&function["sig"]["inputs"], ", ", |input| {
                text(&input[0]).replace("self", "&self.0")
            });
            let body = match output.contains("impl ") {
                true => format!("T::{name}({names})"),
                false => "loop {}".to_owned(),
            };
            format!("fn {name}<{declared}>({inputs}) -> {output} where {bounds} {{ {body} }}")
        });
        format!(
            "struct Own<T>(T); impl<{declared} T: {path}> {path} for Own<T> where Self: {supertraits} {{ {methods} }}"
        )
    };
    let mut checks = vec![implement(false), implement(true)];
    if inner["is_dyn_compatible"] == true {
        checks.push(format!("fn check<{declared}>(_: &dyn {path}) {{}}"));
    }
    checks
}

/// The Rust examples in a doc comment, with their hidden lines. Each becomes a closure, in which `?` works.
fn doc_examples(docs: &str) -> impl Iterator<Item = String> {
    let blocks = docs.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| {
        let (language, code) = block.split_once('\n')?;
        let code = format!("\n{code}")
            .replace("\n# ", "\n")
            .replace("\n#\n", "\n");
        let is_rust = matches!(language, "" | "rust" | "no_run");
        is_rust.then(|| format!("fn check() {{ let _ = || {{ {code} }}; }}"))
    })
}
