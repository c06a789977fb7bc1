//! Holds the workspace to its layers. Dependencies of every kind count, those of tests included.

use std::process::Command;

use serde_json::Value;

/// Every library, and the crates of ours that it may depend on, separated by spaces.
const LIBRARIES: &[(&str, &str)] = &[
    ("geom", ""),
    ("mcp", ""),
    ("state", ""),
    ("dense", ""),
    ("contact", "geom"),
    ("measure", "geom"),
    ("io", "geom"),
    ("collide", "geom"),
    ("machine", "geom contact mcp collide state"),
    ("world", "geom contact mcp collide state machine"),
    ("aggregate", "world geom contact mcp collide state"),
    (
        "rom",
        "world geom contact mcp collide state dense measure io",
    ),
    ("klt", "world geom contact mcp state dense io"),
    ("quasistatic", "geom contact measure state"),
    ("report", "io"),
    ("format", "geom contact io"),
    ("results", "format io state"),
    (
        "pack",
        "results format quasistatic contact measure io state",
    ),
    (
        "setup",
        "format world klt quasistatic geom contact mcp measure io",
    ),
    (
        "run",
        "setup results format world aggregate rom klt geom contact mcp collide state measure io",
    ),
    (
        "study",
        "run setup results format rom klt geom mcp measure io",
    ),
    ("scene", "study run pack format io"),
    ("py", "cli run report io"),
];

/// The crates that may use `anyhow`. Libraries return typed errors.
const PROGRAMS: [&str; 2] = ["granule-cli", "xtask"];

/// The short names of the crates that `name` may depend on, if it has a place in the design.
fn allowed(name: &str) -> Option<Vec<&'static str>> {
    let libraries = LIBRARIES.iter().map(|(library, _)| *library);
    if PROGRAMS.contains(&name) {
        return Some(
            libraries
                .filter(|&library| !["scene", "py"].contains(&library))
                .collect(),
        );
    }
    let short = name.strip_prefix("granule-")?;
    let (_, below) = LIBRARIES.iter().find(|(library, _)| *library == short)?;
    Some(below.split_whitespace().collect())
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
        ("granule-format", "granule-world"),
        ("granule-run", "granule-study"),
        ("granule-run", "anyhow"),
        ("granule-cli", "granule-scene"),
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
