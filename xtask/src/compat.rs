//! Saving a release's sample of every format into `fixtures/compat/`, for all later releases to open.

use std::fs;
use std::path::{MAIN_SEPARATOR, Path};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::granule::Executable;
use crate::{process, workspace};

/// The `granule` commands that run after every scene has run. Each is split into arguments at its spaces.
const COMMANDS: [&str; 9] = [
    "sweep study.ron --out study",
    "train study",
    "run study/reduced.ron --out runs/adaptive --set duration=0.6 --set reduction.resolved=Adaptive(depth:0.015,agitation:0,tolerance:0.02)",
    "run study/reduced.ron --out runs/carried --set duration=0.6 --set reduction.resolved=None --set reduction.interval=0.05",
    "train runs/beam --out beam-model/model.gkl",
    "run beam-model/reduced.ron --out runs/hybrid --set output.frames=false",
    "compare runs/beam runs/hybrid --out comparison",
    "pack --dim 2 --count 60 --fraction 0.9 --seed 1 --stiffness 3 --moduli --out packing",
    "shear --from packing --strain 0.002 --points 2 --frames 0 --out sheared",
];

/// The campaign and its scene, which `granule sweep` runs in place of `granule run`.
const CAMPAIGN: [&str; 2] = ["study.ron", "bin.ron"];

/// Files that are not saved: no release reads a report, and the previous checkpoint has the last one's format.
const LEFT_OUT: [&str; 2] = ["report.html", "previous-checkpoint.gcp"];

pub fn save(executable: &Executable) -> Result<()> {
    let binary = executable.path()?;
    let said = process::run(Command::new(&binary).arg("--version"))?.output;
    let version =
        (said.trim().strip_prefix("granule ")).context("the executable is not `granule`")?;
    let releases = workspace().join("fixtures/compat");
    let folder = releases.join(version);
    ensure!(
        !folder.exists(),
        "{} exists, and a release's files never change; raise the version first",
        folder.display()
    );

    // The samples are made in a temporary folder and renamed at the end, so a failure leaves no partial release.
    fs::create_dir_all(&releases)?;
    let staging = tempfile::tempdir_in(&releases)?;
    let root = staging.path().canonicalize()?.join(version);
    fs::create_dir(&root)?;
    let mut commands = Vec::new();
    for input in fs::read_dir(workspace().join("xtask/compat"))? {
        let input = input?;
        let name = input.file_name().display().to_string();
        fs::copy(input.path(), root.join(&name))?;
        if name.ends_with(".ron") && !CAMPAIGN.contains(&&*name) {
            commands.push(format!("run {name}"));
        }
    }
    for words in commands.iter().map(String::as_str).chain(COMMANDS) {
        eprintln!("granule {words}");
        let mut command = Command::new(&binary);
        process::run(command.current_dir(&root).args(words.split(' ')))?;
    }
    make_portable(&root, &root.display().to_string(), "")?;
    fs::rename(&root, &folder)?;
    println!("wrote {}", folder.display());
    Ok(())
}

/// Deletes the [`LEFT_OUT`] files under `folder`, and makes the absolute paths in saved scenes relative. `up` is the
/// relative path from `folder` to `root`.
fn make_portable(folder: &Path, root: &str, up: &str) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            make_portable(&path, root, &format!("../{up}"))?;
        } else if LEFT_OUT.iter().any(|name| path.ends_with(name)) {
            fs::remove_file(&path)?;
        } else {
            if path.extension().is_some_and(|ending| ending == "ron") {
                let text = fs::read_to_string(&path)?;
                fs::write(&path, text.replace(&format!("{root}{MAIN_SEPARATOR}"), up))?;
            }
            let has_root = String::from_utf8_lossy(&fs::read(&path)?).contains(root);
            ensure!(!has_root, "{} holds an absolute path", path.display());
        }
    }
    Ok(())
}
