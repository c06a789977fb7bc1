//! Wavefront OBJ meshes.
//!
//! `tobj` is given the vertices and faces alone. It would otherwise refuse a sound shape for a
//! fault in its colours, normals or texture, and ask for the files that the mesh names.

use glam::DVec3;
use tobj::{LoadError, LoadOptions};

use super::{EXPORT_AGAIN, Triangle, polygon};
use crate::error::{Fault, ReadWarning, excerpt};
use crate::limits::{CORNERS, TRIANGLES, VERTICES};
use crate::text::{self, Lines};
use crate::{cut, number};

pub(super) fn parse(text: &str) -> Result<Vec<Triangle>, Fault> {
    text::check_lines(text)?;
    let geometry = Geometry::gather(text)?;
    let no_materials = |_: &_| Err(LoadError::OpenFileFailed);
    let mut input = geometry.statements.as_bytes();
    let (models, _) = tobj::load_obj_buf(&mut input, &LoadOptions::default(), no_materials)
        .map_err(|error| Fault::whole_file(format!("as OBJ: {error}"), EXPORT_AGAIN))?;
    let mut corners = models.iter().flat_map(|model| {
        let (points, _) = model.mesh.positions.as_chunks();
        (model.mesh.indices.iter()).map(|&index| DVec3::from_array(points[index as usize]))
    });
    let (mut triangles, mut outline) = (Vec::new(), Vec::new());
    for &(line, count) in &geometry.faces {
        outline.clear();
        outline.extend(corners.by_ref().take(count));
        polygon::triangulate(&outline, &mut triangles).ok_or_else(|| {
            let fix = "mend the face, or export the mesh with its faces triangulated";
            Fault::at(line, "the outline of this face crosses itself", fix)
        })?;
    }
    Ok(triangles)
}

/// A warning if the file stops within a statement. A face that has lost a digit or a corner is still a face.
pub(super) fn cut_warning(text: &str) -> Option<ReadWarning> {
    if text.ends_with(['\n', '\r']) {
        return None;
    }
    let (number, line) = Lines::new(text).last()?;
    (!line.trim().is_empty() && !line.contains('#')).then(|| cut::warning(number))
}

/// The vertex and face statements of a file. They are checked here, because `tobj` names no line in its errors.
#[derive(Default)]
struct Geometry {
    statements: String,
    vertices: u64,
    triangles: u64,
    /// The line of each face, and how many corners it has.
    faces: Vec<(usize, usize)>,
    /// The greatest vertex number in a face, and its line. Vertices may follow their faces.
    greatest: (u64, usize),
}

impl Geometry {
    fn gather(text: &str) -> Result<Self, Fault> {
        let mut geometry = Self::default();
        let (mut lines, mut words) = (Lines::new(text), Vec::new());
        while let Some((line, first)) = lines.next_filled() {
            statement(first, &mut lines, &mut words);
            let Some((keyword, values)) = words.split_first() else {
                continue;
            };
            let refuse = |cause: &str, fix| Err(Fault::at(line, cause, fix));
            match keyword.to_ascii_lowercase().as_str() {
                "v" => geometry.add_vertex(values, line),
                "f" | "fo" => geometry.add_face(values, line),
                "surf" => refuse(
                    "this is a curved surface, and only polygons are read",
                    "export the mesh as polygons, not as NURBS",
                ),
                "call" => refuse(
                    "this line includes another file, which is not opened",
                    "export the mesh as one file",
                ),
                name if name.bytes().all(|it| it.is_ascii_lowercase() || it == b'_') => Ok(()),
                "curv2" => Ok(()),
                _ => refuse(
                    &format!("{} is not a statement of OBJ", excerpt(keyword)),
                    "start the line with `#` if it is a note, or export the mesh again",
                ),
            }?;
        }
        let ((number, line), count) = (geometry.greatest, geometry.vertices);
        if number > count {
            let cause = format!("this face uses vertex {number}, and the file has {count}");
            return Err(Fault::at(line, cause, EXPORT_AGAIN));
        }
        Ok(geometry)
    }

    /// Adds a vertex. Any weight or colour after the three coordinates is ignored.
    fn add_vertex(&mut self, values: &[&str], line: usize) -> Result<(), Fault> {
        let Some(coordinates) = values.get(..3) else {
            let cause = format!("this vertex has {} of its 3 coordinates", values.len());
            return Err(Fault::at(line, cause, EXPORT_AGAIN));
        };
        self.vertices += 1;
        VERTICES.check("the mesh", self.vertices, None)?;
        self.statements.push('v');
        for word in coordinates {
            number::finite(word, "a vertex coordinate", line)?;
            self.statements.push(' ');
            self.statements.extend(number::respelled(word));
        }
        self.statements.push('\n');
        Ok(())
    }

    fn add_face(&mut self, corners: &[&str], line: usize) -> Result<(), Fault> {
        if corners.len() < 3 {
            let cause = format!("a face needs 3 corners, and this has {}", corners.len());
            return Err(Fault::at(line, cause, EXPORT_AGAIN));
        }
        CORNERS.check("this face", corners.len() as u64, Some(line))?;
        self.triangles += corners.len() as u64 - 2;
        TRIANGLES.check("the mesh", self.triangles, None)?;
        self.statements.push('f');
        for corner in corners {
            let vertex = corner.split_once('/').map_or(*corner, |parts| parts.0);
            match vertex.parse::<i64>() {
                Ok(number @ 1..) if number as u64 > self.greatest.0 => {
                    self.greatest = (number as u64, line);
                }
                Ok(1..) => {}
                Ok(back @ ..=-1) if back.unsigned_abs() <= self.vertices => {}
                _ => {
                    let cause = format!("the corner {} names no vertex", excerpt(corner));
                    let fix = "count vertices from 1, or back from -1 for the latest";
                    return Err(Fault::at(line, cause, fix));
                }
            }
            self.statements.extend([" ", vertex]);
        }
        self.statements.push('\n');
        self.faces.push((line, corners.len()));
        Ok(())
    }
}

/// Splits the statement that begins with the line `first` into `words`. A backslash continues it on the next line. Of
/// an overlong statement, only enough words are kept to exceed the limit on corners.
fn statement<'a>(first: &'a str, lines: &mut Lines<'a>, words: &mut Vec<&'a str>) {
    words.clear();
    let mut line = first;
    loop {
        let content = line.split_once('#').map_or(line, |parts| parts.0);
        let continued = content.strip_suffix('\\');
        let room = CORNERS.effective() as usize + 2 - words.len();
        words.extend(continued.unwrap_or(content).split_whitespace().take(room));
        // A name that ends in a Windows folder also ends in a backslash, and must not swallow a vertex or face.
        let mut ahead = lines.clone();
        match continued.and_then(|_| ahead.next_filled()) {
            Some((_, next)) if !next.starts_with(['v', 'V', 'f', 'F']) => line = next,
            _ => return,
        }
        *lines = ahead;
    }
}
