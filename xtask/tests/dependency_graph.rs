//! Holds the workspace to its layers. Dependencies of every kind count, those of tests included.

use std::process::Command;

use serde_json::Value;

/// Every library, present or planned, and the crates of ours that it may depend on.
const LIBRARIES: [(&str, &[&str]); 11] = [
    ("geom", &[]),
    ("mcp", &[]),
    ("contact", &["geom"]),
    ("measure", &["geom"]),
    ("io", &["geom"]),
    ("world", &["geom", "contact", "mcp"]),
    ("aggregate", &["world", "geom", "contact", "mcp"]),
    ("rom", &["world", "geom", "contact", "mcp", "measure", "io"]),
    ("klt", &["geom", "contact", "mcp", "io"]),
    ("quasistatic", &["geom", "contact", "measure"]),
    ("report", &["io"]),
];

/// The crates that may use `anyhow`. Libraries return typed errors.
const PROGRAMS: [&str; 2] = ["granule-cli", "xtask"];

/// The short names of the crates that `name` may depend on, if it has a place in the design.
fn allowed(name: &str) -> Option<Vec<&'static str>> {
    let libraries = LIBRARIES.iter().map(|(library, _)| *library);
    if PROGRAMS.contains(&name) {
        return Some(libraries.chain(["scene"]).collect());
    }
    match name.strip_prefix("granule-")? {
        "scene" => Some(libraries.collect()),
        short => (LIBRARIES.iter().find(|(library, _)| *library == short))
            .map(|(_, below)| below.to_vec()),
    }
}

fn violations(name: &str, dependencies: &[&str]) -> Vec<String> {
    let Some(allowed) = allowed(name) else {
        return vec![format!("{name} has no place in the table of crates")];
    };
    let is_forbidden = |dependency: &str| match dependency.strip_prefix("granule-") {
        Some(short) => !allowed.contains(&short),
        None => dependency == "xtask" || (dependency == "anyhow" && !PROGRAMS.contains(&name)),
    };
    (dependencies
        .iter()
        .filter(|dependency| is_forbidden(dependency)))
    .map(|dependency| format!("{name} must not depend on {dependency}"))
    .collect()
}

#[test]
fn every_crate_keeps_to_its_layer() {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--format-version=1", "--no-deps", "--offline"])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    assert!(
        packages
            .iter()
            .any(|package| package["name"] == "granule-world")
    );

    let mut found = Vec::new();
    for package in packages {
        // `name` is the package's own, even where a manifest renames it.
        let dependencies: Vec<_> = (package["dependencies"].as_array().unwrap().iter())
            .map(|dependency| dependency["name"].as_str().unwrap())
            .collect();
        found.extend(violations(package["name"].as_str().unwrap(), &dependencies));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn each_kind_of_breach_is_caught() {
    for (name, dependency) in [
        ("granule-mcp", "granule-geom"),
        ("granule-world", "granule-io"),
        ("granule-rom", "granule-aggregate"),
        ("granule-scene", "granule-cli"),
        ("granule-scene", "anyhow"),
        ("granule-cli", "xtask"),
        ("granule-utilities", "glam"),
    ] {
        assert_eq!(
            violations(name, &[dependency]).len(),
            1,
            "{name} on {dependency}"
        );
    }
}
