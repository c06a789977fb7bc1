//! Particles from a file: scaling its rows, giving each a material, and gathering those of each clump.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use glam::DVec3;
use granule_format::limits::MOST_MEMBERS;
use granule_format::{
    Description, Place, SceneError, Selector, figure, number, particle_material, shorten,
    unknown_variant,
};
use granule_io::{ParticleFile, ParticleFormat, ParticleRow, read_particles_or_discs};
use granule_world::{Particle, SetupError, World};

use crate::misspelt::meant_column;
use crate::molecules;
use crate::settings::refusal;
use crate::sources::widest;

/// The relative tolerance of a `Diameter` rule. It allows for radii printed to five figures, and for single precision.
const DIAMETER_TOLERANCE: f64 = 1e-4;

/// A file's density that differs from its material's by more than this share draws a warning.
const DENSITY_TOLERANCE: f64 = 0.01;

/// A particle lies in the plane z = 0 if it is within this share of its diameter, which allows for scaled coordinates.
const PLANE_TOLERANCE: f64 = 1e-6;

/// The keys of a `File` source, with its path resolved. `fallback` is the material of rows that are given no other.
pub(crate) struct Request<'a> {
    pub scene: &'a Description,
    pub path: &'a Path,
    pub fallback: Option<&'a str>,
    pub scale: f64,
    pub assign: &'a [(Selector, String)],
    pub at: Place<'a>,
}

/// The particles of a file, with the spheres of each clump next to one another.
pub(crate) struct FileParticles {
    pub particles: Vec<Particle>,
    /// Each particle's line in the file, and the number of its clump if it is in one.
    rows: Vec<(usize, Option<u64>)>,
    path: PathBuf,
}

impl FileParticles {
    pub fn has_clumps(&self) -> bool {
        self.rows.iter().any(|row| row.1.is_some())
    }

    /// Each particle's line in the file.
    pub fn lines(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().map(|row| row.0)
    }

    pub fn add(self, world: &mut World, at: Place<'_>) -> Result<(), SceneError> {
        let mut first = 0;
        for rows in (self.rows).chunk_by(|one, next| one.1.is_some() && one.1 == next.1) {
            let (count, (line, clump)) = (rows.len(), rows[0]);
            let spheres = &self.particles[first..][..count];
            first += count;
            let in_row = |cause, fix| SceneError::in_file(&self.path, Some(line), cause, fix);
            let added = match clump {
                Some(_) if count > MOST_MEMBERS => {
                    let cause = format!(
                        "this row's clump has {count} spheres, and the limit is {MOST_MEMBERS}"
                    );
                    let fix = "give each grain its own number, and -1 to a sphere that is in none";
                    return Err(in_row(cause, fix));
                }
                Some(_) => world.add_clump(spheres),
                None => world.add_particle(spheres[0]).map(drop),
            };
            added.map_err(|error| match error {
                SetupError::CellTooThin { .. } => refusal(error, at),
                _ => in_row(error.to_string(), "correct or remove the row"),
            })?;
        }
        Ok(())
    }
}

/// Reorders the rows so that those of each clump follow its first row directly.
fn gather_clumps(rows: &mut [ParticleRow]) {
    if rows.iter().any(|row| row.clump.is_some()) {
        // The rows of a LAMMPS file are in the order of their ids, which need not be that of their lines.
        let (mut firsts, mut places) = (HashMap::new(), HashMap::new());
        for (index, row) in rows.iter().enumerate() {
            let first = row.clump.map(|clump| *firsts.entry(clump).or_insert(index));
            places.insert(row.line, first.unwrap_or(index));
        }
        rows.sort_by_cached_key(|row| places[&row.line]);
    }
}

/// Whether a particle lies and moves in the plane of a planar scene, which is y = 0.
fn is_upright(row: &ParticleRow) -> bool {
    [row.position.y, row.velocity.y, row.spin.x, row.spin.z] == [0.0; 4]
}

/// Whether a particle lies and moves in the plane z = 0, as those of LAMMPS do in two dimensions.
fn is_flat(row: &ParticleRow) -> bool {
    row.position.z.abs() <= PLANE_TOLERANCE * row.diameter
        && [row.velocity.z, row.spin.x, row.spin.y] == [0.0; 3]
}

/// Rotates a disc from the file's x-y plane into the x-z plane of a planar scene.
fn rotate_into_plane(row: &mut ParticleRow) {
    row.position.z = 0.0;
    for vector in [&mut row.position, &mut row.velocity, &mut row.spin] {
        *vector = DVec3::new(vector.x, 0.0 - vector.z, vector.y);
    }
}

impl Request<'_> {
    /// Reads the file, with its discs stood up and the rows of each clump together.
    fn load(&self, warnings: &mut Vec<String>) -> Result<ParticleFile, SceneError> {
        let at = self.at.key("path");
        let mut file = read_particles_or_discs(self.path).map_err(|error| at.file_error(error))?;
        if file.has_molecules() {
            warnings.extend(molecules::adopt(&mut file, self));
        }
        let (has_no_z, is_planar) = (
            file.format == ParticleFormat::Discs,
            self.scene.planar.is_some(),
        );
        at.require(
            is_planar || !has_no_z,
            "this file has no column for z, so it holds discs, and the scene is not planar",
            "add a `z` column, or give the scene `planar: (thickness: ...)`",
        )?;
        let rows = &mut file.rows;
        if has_no_z || (is_planar && !rows.iter().all(is_upright) && rows.iter().all(is_flat)) {
            rows.iter_mut().for_each(rotate_into_plane);
        }
        gather_clumps(rows);
        file.ignored_columns.retain(|name| {
            let Some(meant) = meant_column(name, rows) else {
                return true;
            };
            let cause = format!(
                "this file's column `{}` is not known, and is ignored",
                shorten(name)
            );
            warnings.push(at.warning(
                cause,
                format!("rename it `{meant}` if that is what it holds"),
            ));
            false
        });
        warnings.extend((file.warnings().into_iter()).map(|it| at.warning(it.cause, it.fix)));
        Ok(file)
    }

    /// The index of the entry of `assign` that matches a row, and the name of the row's material.
    pub fn material_name<'a>(&'a self, row: &'a ParticleRow) -> (Option<usize>, Option<&'a str>) {
        let rule = (self.assign.iter()).position(|&(selector, _)| self.selects(selector, row));
        let assigned = rule.map(|rule| self.assign[rule].1.as_str());
        (rule, assigned.or(row.material.as_deref()).or(self.fallback))
    }

    pub fn read(&self, warnings: &mut Vec<String>) -> Result<FileParticles, SceneError> {
        let file = self.load(warnings)?;
        let rows = file.rows;
        let mut is_used = vec![false; self.assign.len()];
        let mut known = HashMap::new();
        let mut other_density = None;
        let mut particles = Vec::with_capacity(rows.len());
        for row in &rows {
            self.check_planar(row)?;
            let (rule, name) = self.material_name(row);
            rule.into_iter().for_each(|rule| is_used[rule] = true);
            let name = name.ok_or_else(|| {
                let (line, path) = (row.line, self.path.display());
                let cause = format!("line {line} of `{path}` has no material");
                self.at.error(cause, "add `material: \"name\"` here")
            })?;
            let (material, density) = match known.get(name) {
                Some(&found) => found,
                None => *known.entry(name).or_insert(self.look_up(name, row)?),
            };
            let differs = |own: &f64| (own / density - 1.0).abs() > DENSITY_TOLERANCE;
            if let Some(own) = row.density.filter(differs) {
                other_density.get_or_insert((row.line, own, name, density));
            }
            let (position, diameter) = (row.position * self.scale, row.diameter * self.scale);
            let mut particle = Particle::new(position, diameter, material);
            particle.velocity = row.velocity * self.scale;
            particle.spin = row.spin;
            particles.push(particle);
        }
        // A data file always has densities, and is in SI if they are those of its materials.
        let shows_si = file.format == ParticleFormat::LammpsData && other_density.is_none();
        if file.assumes_si && !shows_si && !self.at.key("scale").is_given() {
            let dump = match file.format {
                ParticleFormat::LammpsData => "",
                _ => ", or write the dump with `modify units yes`",
            };
            warnings.push(self.at.key("path").warning(
                "this file does not state its units, so its lengths are taken as metres",
                format!("add `scale: 1` if they are, or `scale: 0.01` for cgs{dump}"),
            ));
        }
        // A scaled file's densities are in units that it does not state.
        if let Some((line, own, name, density)) = other_density.filter(|_| self.scale == 1.0) {
            warnings.push(self.at.key("path").warning(
                format!("line {line} of this file has a density of {}, but `{name}` has {density} kg/m³, which is used", figure(own)),
                "correct the material's `density`, or pick other materials with `assign`",
            ));
        }
        let unused = (0..is_used.len()).filter(|&rule| !is_used[rule]);
        warnings.extend(unused.map(|rule| self.unused(rule, &rows)));
        Ok(FileParticles {
            particles,
            rows: rows.iter().map(|row| (row.line, row.clump)).collect(),
            path: self.path.to_owned(),
        })
    }

    fn check_planar(&self, row: &ParticleRow) -> Result<(), SceneError> {
        let (cause, fix) = match self.scene.planar {
            Some(_) if row.clump.is_some() => (
                "a planar scene cannot have clumps",
                "remove the `clump` column",
            ),
            Some(_) if !is_upright(row) => (
                "a planar scene lies in the plane y = 0, and this particle does not keep to it",
                "y, vy, wx and wz must be 0; the plane's axes are x and z",
            ),
            _ => return Ok(()),
        };
        Err(SceneError::in_file(self.path, Some(row.line), cause, fix))
    }

    fn selects(&self, selector: Selector, row: &ParticleRow) -> bool {
        match selector {
            Selector::Diameter(wanted) => {
                (row.diameter * self.scale - wanted).abs() <= DIAMETER_TOLERANCE * wanted
            }
            Selector::Type(wanted) => row.kind == Some(wanted),
            _ => unknown_variant(),
        }
    }

    /// The number and density of a row's material. The scene's own names were checked, so an error blames the file's
    /// row.
    fn look_up(&self, name: &str, row: &ParticleRow) -> Result<(usize, f64), SceneError> {
        particle_material(self.scene, name, self.at).map_err(|error| {
            SceneError::in_file(self.path, Some(row.line), error.cause, error.fix)
        })?;
        let density = self.scene.materials[name].density.unwrap_or(0.0);
        Ok((number(&self.scene.materials, name), density))
    }

    /// The warning for an entry of `assign` that gave no row its material.
    fn unused(&self, rule: usize, rows: &[ParticleRow]) -> String {
        let selector = self.assign[rule].0;
        let what = match selector {
            Selector::Diameter(_) => "diameters in metres",
            _ => "types",
        };
        let values = rows.iter().filter_map(|row| match selector {
            Selector::Diameter(_) => Some(row.diameter * self.scale),
            Selector::Type(_) => row.kind.map(f64::from),
            _ => unknown_variant(),
        });
        let fix = match values.map(|value| (value, value)).reduce(widest) {
            _ if rows.iter().any(|row| self.selects(selector, row)) => {
                "an earlier entry takes them all, so move this one up".into()
            }
            Some((least, greatest)) => {
                let [least, greatest] = [least, greatest].map(figure);
                format!("the file's {what} run from {least} to {greatest}")
            }
            None => format!("the file has no {what}, so remove the entry"),
        };
        let cause = format!("`{selector:?}` in `assign` matches no row");
        self.at.key("assign").item(rule).warning(cause, fix)
    }
}
