//! The frames of a run, as snapshots.

use std::path::Path;

use anyhow::{Context, Result};
use glam::DVec3;
use granule_io::{CollectionEntry, PolyData, read_collection, read_polydata};

use super::{Snapshot, ball};

/// Every frame of the run in `folder`, with its particles in order of id.
pub fn read_frames(folder: &Path) -> Result<Vec<Snapshot>> {
    let read = |entry: CollectionEntry| {
        snapshot(&read_polydata(&entry.file)?, entry.time)
            .with_context(|| format!("{} is not a frame of particles", entry.file.display()))
    };
    (read_collection(folder.join("frames.pvd"))?.into_iter())
        .filter(|entry| entry.part == "particles")
        .map(read)
        .collect()
}

/// The triangles of a body in the frame at exactly `time`.
pub fn read_triangles(folder: &Path, body: &str, time: f64) -> Result<Vec<[DVec3; 3]>> {
    let part = format!("body {body}");
    let entry = (read_collection(folder.join("frames.pvd"))?.into_iter())
        .find(|entry| entry.part == part && entry.time == time)
        .with_context(|| format!("no frame has the {part} at {time} s"))?;
    (read_polydata(&entry.file)?.triangles())
        .with_context(|| format!("{} is not a frame of triangles", entry.file.display()))
}

fn snapshot(data: &PolyData, time: f64) -> Option<Snapshot> {
    let (ids, diameters) = (data.integers("id")?, data.scalars("diameter")?);
    let (positions, velocities) = (data.points(), data.vectors("velocity")?);
    let aggregates = data.integers("aggregate")?;
    let mut order: Vec<_> = (0..ids.len()).collect();
    order.sort_by_key(|&index| ids[index]);
    let order = || order.iter().copied();
    Some(Snapshot {
        time,
        balls: (order().map(|index| ball(positions[index], diameters[index]))).collect(),
        velocities: order().map(|index| velocities[index]).collect(),
        merged: order().map(|index| aggregates[index] >= 0).collect(),
        ids: order().map(|index| ids[index]).collect(),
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
        write_points(file, &[DVec3::X, DVec3::Y], &arrays).unwrap();
        let parts = [("particles", "frame.vtp"), ("body floor", "absent.vtp")];
        let mut collection = Collection::new(scratch.path().join("frames.pvd"));
        collection.add_frame(0.25, &parts).unwrap();

        let frames = read_frames(scratch.path()).unwrap();
        assert_eq!((frames.len(), frames[0].time), (1, 0.25));
        assert_eq!(frames[0].balls, [ball(DVec3::Y, 0.2), ball(DVec3::X, 0.1)]);
        assert_eq!(frames[0].velocities, [DVec3::ONE, DVec3::Z]);
        assert_eq!(frames[0].merged, [true, false]);
        assert_eq!(frames[0].ids, [3, 7]);
    }
}
