//! How the time of `granule check` grows with the size of the file that it reads.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use glam::Vec3;

use super::{Bench, Row};
use crate::{process, stl};

/// The most that ten times the input may multiply the time by. It leaves room for sorting, and for the caches that the
/// larger file outgrows.
const MOST_GROWTH: f64 = 15.0;

const REPEATS: usize = 3;

const PARTICLES: &str = r#"particles=[File(path: "input", material: "ore")]"#;
const MESH: &str = r#"bodies={"wall": (shape: Mesh(path: "input"), material: "ore")}"#;
const SCENE: &str = r#"Scene(
    duration: 0.1,
    gravity: (0, 0, 0),
    materials: {"ore": (density: 3700, stiffness: Linear(3000), restitution: 0.2, friction: 0.9)},
    particles: [List(material: "ore", items: [(position: (0, 0, 1), diameter: 0.01)])],
)"#;

/// The contents of a file with the given number of items.
type Maker = fn(usize) -> Result<Vec<u8>>;

/// For each kind of particle file: the items that are counted, how many the smaller file has, and how to make it.
const PARTICLE_FILES: [(&str, usize, Maker); 6] = [
    ("rows of CSV", 50_000, |rows| Ok(table(rows, 0))),
    ("rows of CSV in gzip", 50_000, |rows| gzip(&table(rows, 0))),
    ("columns of CSV", 9_000, |columns| Ok(table(200, columns))),
    ("atoms of a data file", 50_000, |count| {
        Ok(format!("Bed\n\n{count} atoms\n\nAtoms\n\n{}", atoms(count)).into())
    }),
    ("atoms of a dump", 50_000, |count| Ok(frame(count).into())),
    ("frames of a dump", 20_000, |frames| {
        Ok(frame(10).repeat(frames).into())
    }),
];

/// The kinds of mesh file, in the form of [`PARTICLE_FILES`].
const MESH_FILES: [(&str, usize, Maker); 5] = [
    ("triangles of binary STL", 50_000, |count| {
        Ok(stl::binary("wall", &triangles(count)))
    }),
    ("triangles of ASCII STL", 20_000, |count| {
        Ok(stl::ascii("wall", &triangles(count)).into())
    }),
    ("triangles of ASCII STL on one line", 20_000, |count| {
        let text = stl::ascii("wall", &triangles(count));
        Ok(text.replace('\n', " ").into())
    }),
    ("solids of ASCII STL", 20_000, |count| {
        let solid = |triangle| stl::ascii("part", &[triangle]);
        Ok(String::from_iter(triangles(count).into_iter().map(solid)).into())
    }),
    ("concave faces of OBJ, each a group", 20_000, |count| {
        Ok(darts(count).into())
    }),
];

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("scene.ron"), SCENE)?;
    let mut rows = Vec::new();
    let particles = PARTICLE_FILES.map(|file| (file, PARTICLES));
    let meshes = MESH_FILES.map(|file| (file, MESH));
    for ((what, count, make), setting) in particles.into_iter().chain(meshes) {
        let seconds = |count| {
            fs::write(folder.path().join("input"), make(count)?)?;
            check(bench, folder.path(), setting).with_context(|| format!("reading {count} {what}"))
        };
        // The program's start-up time is subtracted, since it would flatter the ratio.
        let start = seconds(1)?;
        let [small, large] = [seconds(count)? - start, seconds(10 * count)? - start];
        let measure = format!("{} {what} against {count}", 10 * count);
        let row = Row::pair(measure, [large, small], "s");
        rows.push(row.between(large / small, "times", [1.0, MOST_GROWTH]));
    }
    Ok(rows)
}

/// The least wall time of a few runs of `granule check`, in s.
fn check(bench: &Bench, folder: &Path, setting: &str) -> Result<f64> {
    let mut command = Command::new(&bench.binary);
    command.arg("check").arg(folder.join("scene.ron"));
    command.args(["--set", setting]);
    command.env("RAYON_NUM_THREADS", "1");
    (0..REPEATS).try_fold(f64::INFINITY, |least, _| {
        Ok(least.min(process::run(&mut command)?.seconds))
    })
}

/// The sites of a lattice, 100 by 100 across, at which nothing touches.
fn sites(count: usize) -> impl Iterator<Item = Vec3> {
    let cell = |site: usize| [site % 100, site / 100 % 100, site / 10_000];
    (0..count).map(move |site| -0.0123 * Vec3::from(cell(site).map(|it| it as f32)))
}

fn table(rows: usize, extra_columns: usize) -> Vec<u8> {
    let names = String::from_iter((0..extra_columns).map(|column| format!(",probe{column}")));
    let extra = ",0.5".repeat(extra_columns);
    let lines = sites(rows).map(|Vec3 { x, y, z }| format!("{x},{y},{z},0.01{extra}\n"));
    format!("x,y,z,diameter{names}\n{}", String::from_iter(lines)).into()
}

fn gzip(content: &[u8]) -> Result<Vec<u8>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("table");
    fs::write(&path, content)?;
    process::run(Command::new("gzip").arg("-1").arg(&path))?;
    Ok(fs::read(path.with_extension("gz"))?)
}

fn atoms(count: usize) -> String {
    let line = |(Vec3 { x, y, z }, id)| format!("{id} 1 0.01 3700 {x} {y} {z}\n");
    sites(count).zip(1..).map(line).collect()
}

fn frame(count: usize) -> String {
    let head = format!("ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n{count}\n");
    head + "ITEM: ATOMS id type diameter density x y z\n" + &atoms(count)
}

fn triangles(count: usize) -> Vec<[Vec3; 3]> {
    let triangle = |site| [site, site + 0.01 * Vec3::X, site + 0.01 * Vec3::Y];
    sites(count).map(triangle).collect()
}

/// An OBJ file of concave quadrilaterals. Each has its notch at its second corner, which a fan of triangles from the
/// first corner would wrongly cover.
fn darts(count: usize) -> String {
    let dart = |[a, b, c]: [Vec3; 3]| {
        let vertices =
            [a, (a + b + c) / 3.0, b, c].map(|Vec3 { x, y, z }| format!("v {x} {y} {z}\n"));
        format!("g dart\n{}f -4 -3 -2 -1\n", vertices.concat())
    };
    triangles(count).into_iter().map(dart).collect()
}
