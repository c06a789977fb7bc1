//! The entries of a `.pvd` index.

use std::path::{Component, Path, PathBuf};

use super::RESTORE;
use super::tag::{Tag, tags};
use crate::error::{Fault, ReadError, excerpt};
use crate::text::read_text;
use crate::vtk::collection::empty_file_name;

/// One part of one frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CollectionEntry {
    /// The frame's time, in s. It is finite.
    pub time: f64,
    /// The part's name.
    pub part: String,
    /// The path of the part's file, joined to the collection's folder.
    pub file: PathBuf,
}

/// Reads what a [`Collection`](crate::Collection) wrote, in the order in which it was written. Parts that are
/// absent from a frame are left out.
///
/// # Errors
///
/// If the file is unreadable, malformed or cut short, or names a file outside its own folder.
pub fn read_collection(path: impl AsRef<Path>) -> Result<Vec<CollectionEntry>, ReadError> {
    let path = path.as_ref();
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut entries = parse(&read_text(path)?, folder).map_err(|fault| fault.in_file(path))?;
    let absent = folder.join(empty_file_name(path));
    entries.retain(|entry| entry.file != absent);
    Ok(entries)
}

pub(super) fn parse(text: &str, folder: &Path) -> Result<Vec<CollectionEntry>, Fault> {
    let mut tags = tags(text);
    let root = (tags.find(|tag| tag.name == "VTKFile"))
        .ok_or_else(|| Fault::whole_file("this is not a VTK file", RESTORE))?;
    root.expect("type", "Collection")?;
    let mut entries = Vec::new();
    for tag in tags {
        match tag.name {
            "DataSet" => entries.push(entry(&tag, folder)?),
            "/VTKFile" => return Ok(entries),
            _ => {}
        }
    }
    Err(Fault::whole_file("the file is cut short", RESTORE))
}

fn entry(tag: &Tag<'_>, folder: &Path) -> Result<CollectionEntry, Fault> {
    let (time, file) = (tag.number::<f64>("timestep")?, tag.text("file")?);
    if !time.is_finite() {
        return Err(tag.fault("`timestep` is not finite"));
    }
    let stays_inside = |step| matches!(step, Component::Normal(_) | Component::CurDir);
    if !Path::new(&file).components().all(stays_inside) {
        let file = excerpt(&file);
        return Err(tag.fault(format!("{file} is outside the collection's folder")));
    }
    Ok(CollectionEntry {
        time,
        part: tag.text("name")?,
        file: folder.join(file),
    })
}
