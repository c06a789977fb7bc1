//! Reads back the frames that `granule` writes. It is not a general VTK reader.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use glam::DVec3;

use super::{Snapshot, ball};

/// Every frame of the run in `folder`, with its particles in order of id.
pub fn read_frames(folder: &Path) -> Result<Vec<Snapshot>> {
    let index = granule_io::read_text(folder.join("frames.pvd"))?;
    let read = |entry: &str| {
        let path = folder.join(attribute(entry, "file").context("a frame has no file")?);
        let time = attribute(entry, "timestep").context("a frame has no time")?;
        parse(&fs::read(&path)?, time.parse()?)
            .with_context(|| format!("{} is not a frame of particles", path.display()))
    };
    (index.lines())
        .filter(|entry| attribute(entry, "name") == Some("particles"))
        .map(read)
        .collect()
}

/// The triangles of a body in the frame at exactly `time`.
pub fn read_triangles(folder: &Path, body: &str, time: f64) -> Result<Vec<[DVec3; 3]>> {
    let index = granule_io::read_text(folder.join("frames.pvd"))?;
    let part = format!("body {body}");
    let file = (index.lines())
        .filter(|entry| attribute(entry, "name") == Some(&part))
        .find(|entry| attribute(entry, "timestep").map(str::parse) == Some(Ok(time)))
        .and_then(|entry| attribute(entry, "file"))
        .with_context(|| format!("no frame has the {part} at {time} s"))?;
    let path = folder.join(file);
    parse_triangles(&fs::read(&path)?)
        .with_context(|| format!("{} is not a frame of triangles", path.display()))
}

fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    tag.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

/// The values of the array with this name, all of which have eight bytes.
fn words<'a>(bytes: &'a [u8], name: &str) -> Option<&'a [[u8; 8]]> {
    const START: &[u8] = b"encoding=\"raw\">\n_";
    let end = bytes.windows(START.len()).position(|part| part == START)?;
    let (header, data) = bytes.split_at(end + START.len());
    let tag =
        (str::from_utf8(header).ok()?.lines()).find(|tag| attribute(tag, "Name") == Some(name))?;
    let offset: usize = attribute(tag, "offset")?.parse().ok()?;
    let (length, rest) = data.get(offset..)?.split_first_chunk()?;
    let array = rest.get(..u64::from_le_bytes(*length) as usize)?;
    Some(array.as_chunks().0)
}

fn vector(words: &[[u8; 8]], index: usize) -> Option<DVec3> {
    let components = words.as_chunks::<3>().0.get(index)?;
    Some(DVec3::from(components.map(f64::from_le_bytes)))
}

fn parse_triangles(bytes: &[u8]) -> Option<Vec<[DVec3; 3]>> {
    let points = words(bytes, "Points")?;
    let corner = |index| vector(points, u64::from_le_bytes(index) as usize);
    (words(bytes, "connectivity")?.as_chunks().0.iter())
        .map(|&[a, b, c]| Some([corner(a)?, corner(b)?, corner(c)?]))
        .collect()
}

fn parse(bytes: &[u8], time: f64) -> Option<Snapshot> {
    let (ids, diameters) = (words(bytes, "id")?, words(bytes, "diameter")?);
    let (positions, velocities) = (words(bytes, "Points")?, words(bytes, "velocity")?);
    let aggregates = words(bytes, "aggregate")?;

    let mut order: Vec<_> = (0..ids.len()).collect();
    order.sort_by_key(|&index| i64::from_le_bytes(ids[index]));
    let ids = order
        .iter()
        .map(|&index| i64::from_le_bytes(ids[index]))
        .collect();
    let particle = |index: usize| {
        let diameter = f64::from_le_bytes(*diameters.get(index)?);
        Some((
            ball(vector(positions, index)?, diameter),
            vector(velocities, index)?,
            i64::from_le_bytes(*aggregates.get(index)?) >= 0,
        ))
    };
    let (balls, velocities, merged) = order.into_iter().map(particle).collect::<Option<_>>()?;
    Some(Snapshot {
        time,
        balls,
        velocities,
        merged,
        ids,
    })
}

#[cfg(test)]
mod tests {
    use granule_io::{Array, Collection, write_points};

    use super::*;

    #[test]
    fn a_written_frame_reads_back_in_order_of_id() {
        let scratch = tempfile::tempdir().unwrap();
        let arrays = [
            Array::Integers("id", &[7, 3]),
            Array::Integers("aggregate", &[-1, 0]),
            Array::Scalars("diameter", &[0.1, 0.2]),
            Array::Vectors("velocity", &[DVec3::Z, DVec3::ONE]),
        ];
        let file = scratch.path().join("frame.vtp");
        write_points(&file, &[DVec3::X, DVec3::Y], &arrays).unwrap();
        let parts = [("particles", "frame.vtp"), ("body floor", "absent.vtp")];
        let mut collection = Collection::new(scratch.path().join("frames.pvd"));
        collection.add_frame(0.25, &parts).unwrap();

        let frames = read_frames(scratch.path()).unwrap();
        assert_eq!((frames.len(), frames[0].time), (1, 0.25));
        assert_eq!(frames[0].balls, [ball(DVec3::Y, 0.2), ball(DVec3::X, 0.1)]);
        assert_eq!(frames[0].velocities, [DVec3::ONE, DVec3::Z]);
        assert_eq!(frames[0].merged, [true, false]);
        assert_eq!(frames[0].ids, [3, 7]);
        let bytes = fs::read(file).unwrap();
        assert!(parse(&bytes[..bytes.len() - 100], 0.0).is_none());
    }
}
