//! The world's air, with its grid of wind read from a file.

use std::path::Path;

use glam::DVec3;
use granule_format::{self as format, Place, Scene, SceneError, figure};
use granule_geom::Aabb;
use granule_io::{read_all_columns, read_columns};
use granule_world::{Air, WindGrid};

use crate::settings::refusal;

/// The titles that the columns may have, in lower case. The last of each are ParaView's.
const POSITIONS: [[&str; 3]; 2] = [["x", "y", "z"], ["points:0", "points:1", "points:2"]];
const VELOCITIES: [[&str; 3]; 5] = [
    ["vx", "vy", "vz"],
    ["ux", "uy", "uz"],
    ["u", "v", "w"],
    ["u:0", "u:1", "u:2"],
    ["velocity:0", "velocity:1", "velocity:2"],
];

/// Coordinates within this share of the grid's length along an axis are the same, as an export rounds them.
const SAME: f64 = 1e-5;

/// The longest step is at most this share of the time in which the finest grains take on the air's speed.
const RELAXATION_SHARE: f64 = 0.1;

/// The scene's air, if it has any. `extent` is the box around the scene's sources and bodies.
pub(crate) fn prepare(
    scene: &Scene,
    extent: Aabb,
    warnings: &mut Vec<String>,
) -> Result<Option<Air>, SceneError> {
    let (Some(given), at) = (
        &scene.description.air,
        scene.document.root().key("air").key("grid"),
    ) else {
        return Ok(None);
    };
    let mut air = Air::default();
    (air.density, air.viscosity, air.drag_factor) =
        (given.density, given.viscosity, given.drag_factor);
    air.wind = given.wind.schedule();
    if let Some(path) = &given.grid {
        let (coordinates, velocities) = read_grid(&scene.folder.join(&path.0), at)?;
        warnings.extend(misplaced(
            &coordinates,
            extent,
            scene.description.gravity,
            at,
        ));
        air.grid =
            Some(WindGrid::new(coordinates, velocities).map_err(|error| refusal(error, at))?);
    }
    Ok(Some(air))
}

/// The longest step that follows the drag on grains of this least diameter, in s.
pub(crate) fn longest_step(air: &Air, scene: &format::Description, diameter: f64) -> f64 {
    let densities = scene
        .materials
        .values()
        .filter_map(|material| material.density);
    RELAXATION_SHARE * air.relaxation_time(diameter, densities.fold(f64::INFINITY, f64::min))
}

/// Whether a column's title is the one that is wanted, in either case and with or without an SI unit.
fn is_titled(given: &str, title: &str) -> bool {
    let units = ["", "[m]", "(m)", "[m/s]", "(m/s)", "[ms^-1]"];
    let given = given.to_lowercase().replace(' ', "");
    given
        .strip_prefix(title)
        .is_some_and(|unit| units.contains(&unit))
}

/// The coordinates along each axis, and the velocities with x changing fastest.
fn read_grid(path: &Path, at: Place<'_>) -> Result<([Vec<f64>; 3], Vec<DVec3>), SceneError> {
    // Other columns may hold anything, so only the titles are taken from a reading of all of them.
    let (all, _) = read_all_columns(path).map_err(|error| at.file_error(error))?;
    let known = POSITIONS.iter().chain(&VELOCITIES).flatten();
    let titles = (all.iter().map(|column| column.0))
        .filter(|given| known.clone().any(|title| is_titled(given, title)));
    let table =
        read_columns(path, &Vec::from_iter(titles), &[]).map_err(|error| at.file_error(error))?;
    let file = path.display();
    if let Some(doubt) = table.warning() {
        return Err(at.error(format!("{file}: {}", doubt.cause), &doubt.fix));
    }
    let column = |title: &str| Some(table.iter().find(|column| is_titled(column.0, title))?.1);
    let vectors = |titles: &[[&str; 3]]| {
        let [x, y, z] = titles
            .iter()
            .find_map(|[x, y, z]| Some([column(x)?, column(y)?, column(z)?]))?;
        Some(Vec::from_iter(
            (0..x.len()).map(|row| DVec3::new(x[row], y[row], z[row])),
        ))
    };
    let found = vectors(&POSITIONS)
        .zip(vectors(&VELOCITIES))
        .filter(|both| !both.0.is_empty());
    let (points, winds) = found.ok_or_else(|| {
        at.error(
            format!("`{file}` lacks the columns of a position and a velocity, or has no rows"),
            "title them x, y and z in m, and vx, vy and vz in m/s",
        )
    })?;
    let in_row = |row: usize, cause: &str, fix: &str| {
        at.error(format!("{file}:{}: {cause}", table.lines()[row]), fix)
    };
    if let Some(row) = (0..points.len())
        .find(|&row| !(points[row].is_finite() && winds[row].abs().cmple(DVec3::splat(1e4)).all()))
    {
        return Err(in_row(
            row,
            "a cell is no position or speed",
            "fill it in; inside a wall, give a velocity of 0",
        ));
    }
    let size = Aabb::around(points.iter().copied()).size();
    let tolerance = SAME * (size + 1e-4 * size.max_element());
    let coordinates = [0, 1, 2].map(|axis| {
        let mut list = Vec::from_iter(points.iter().map(|point| point[axis]));
        list.sort_by(f64::total_cmp);
        list.dedup_by(|next, kept| *next - *kept <= tolerance[axis]);
        list
    });
    let [along, across, up] = coordinates.each_ref().map(Vec::len);
    at.require(
        along as f64 * across as f64 * up as f64 <= points.len() as f64,
        &format!("`{file}` is no full grid: its {} rows have {along} values of x, {across} of y and {up} of z", points.len()),
        "give a row for every combination; in ParaView, use Resample To Image before Save Data",
    )?;
    let mut velocities = vec![None; along * across * up];
    for (row, point) in points.iter().enumerate() {
        let [x, y, z] =
            [0, 1, 2].map(|axis| coordinates[axis].partition_point(|&at| at <= point[axis]) - 1);
        if velocities[x + along * (y + across * z)]
            .replace(winds[row])
            .is_some()
        {
            return Err(in_row(
                row,
                "an earlier row has this position too",
                "give each point of the grid once",
            ));
        }
    }
    Ok((coordinates, velocities.into_iter().flatten().collect()))
}

/// Warns of a grid that misses the scene, or whose cells are larger than it, as when it is in millimetres.
fn misplaced(
    coordinates: &[Vec<f64>; 3],
    extent: Aabb,
    gravity: [f64; 3],
    at: Place<'_>,
) -> Option<String> {
    let length = extent.size().length();
    let (axis, list) = (coordinates.iter().enumerate()).find(|&(axis, list)| {
        let (first, last) = (list[0], list[list.len() - 1]);
        let is_apart =
            first > extent.max[axis] + 10.0 * length || last < extent.min[axis] - 10.0 * length;
        let is_vast =
            list.len() > 2 && (last - first) / (list.len() - 1) as f64 > (3.0 * length).max(5.0);
        extent.min.is_finite() && list.len() > 1 && ((is_apart && gravity[axis] == 0.0) || is_vast)
    })?;
    let [first, last, min, max] = [
        list[0],
        list[list.len() - 1],
        extent.min[axis],
        extent.max[axis],
    ]
    .map(figure);
    let name = format::AXES[axis];
    let cause = format!(
        "in {name} this grid runs from {first} to {last} m, and the scene from {min} to {max} m"
    );
    Some(at.warning(
        cause,
        "give its positions in metres, along the scene's axes",
    ))
}

#[test]
fn what_a_scene_leaves_out_is_the_engines_air() {
    let scene = Scene::load("drum", &["air=()"]).unwrap();
    let air = prepare(&scene, Aabb::EMPTY, &mut Vec::new()).unwrap();
    assert_eq!(air, Some(Air::default()));
}
