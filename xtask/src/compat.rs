//! Saving a release's sample of every format into `fixtures/compat/`, for all later releases to open.

use std::fs;
use std::path::{self, MAIN_SEPARATOR, Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{granule, process, workspace};

/// What follows the runs of the scenes. Arguments hold no spaces.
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

/// The inputs that are not run on their own.
const CAMPAIGN: [&str; 2] = ["study.ron", "bin.ron"];

/// No release reads a report, and the checkpoint before the last has the last one's format.
const LEFT_OUT: [&str; 2] = ["report.html", "previous-checkpoint.gcp"];

#[derive(clap::Args)]
pub struct Options {
    /// Use this executable instead of building one
    #[arg(long, value_name = "PATH")]
    granule: Option<PathBuf>,
}

pub fn save(options: &Options) -> Result<()> {
    let binary = (options.granule.as_ref())
        .map_or_else(granule::build, |given| Ok(path::absolute(given)?))?;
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

    // The folder gets its name only once it is whole.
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
        process::run(
            Command::new(&binary)
                .current_dir(&root)
                .args(words.split(' ')),
        )?;
    }
    make_portable(&root, &root.display().to_string(), "")?;
    fs::rename(&root, &folder)?;
    println!("wrote {}", folder.display());
    Ok(())
}

/// Removes what is left out, and makes the absolute paths of saved scenes relative. `up` leads from `folder` to `root`.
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
            let is_tied = String::from_utf8_lossy(&fs::read(&path)?).contains(root);
            ensure!(!is_tied, "{} holds an absolute path", path.display());
        }
    }
    Ok(())
}
