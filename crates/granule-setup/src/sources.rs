//! The sources of particles. All are prepared before any is added, since the world cannot be made without its time
//! step, which depends on their sizes and speeds.

use glam::{DVec3, U64Vec3};
use granule_format::limits::too_many_particles;
use granule_format::{
    self as format, Description, Place, Scene, SceneError, Source, number, unknown_variant,
};
use granule_geom::Aabb;
use granule_world::{Body, Clump, Emitter, Fill, Ingredient, Particle, Rate, Sizes, World};

use crate::clumps::Templates;
use crate::confines::{self, Confines};
use crate::room::{self, require_room};
use crate::settings::refusal;
use crate::{dense, file, speeds};

/// The most particles that one emitter may be asked for over a run.
const MOST_EMITTED: f64 = 1e10;

pub(crate) enum Prepared {
    List(Vec<Particle>),
    File(file::FileParticles),
    Fill(Fill),
    Emit(Emitter),
}

impl Prepared {
    /// The source's particles, if the scene or a file gives their positions.
    pub fn listed(&self) -> Option<&[Particle]> {
        match self {
            Self::List(particles) => Some(particles),
            Self::File(file) => Some(&file.particles),
            Self::Fill(_) | Self::Emit(_) => None,
        }
    }

    pub fn listed_mut(&mut self) -> &mut [Particle] {
        match self {
            Self::List(particles) => particles,
            Self::File(file) => &mut file.particles,
            Self::Fill(_) | Self::Emit(_) => &mut [],
        }
    }

    fn particles(&self) -> impl Iterator<Item = &Particle> {
        self.listed().into_iter().flatten()
    }

    pub fn bounds(&self) -> Aabb {
        let corners = |it: &Particle| [-1.0, 1.0].map(|side| it.position + side * it.radius());
        match self {
            Self::Fill(Fill { region, .. }) | Self::Emit(Emitter { region, .. }) => region.bounds(),
            _ => Aabb::around(self.particles().flat_map(corners)),
        }
    }

    /// The diameters of the smallest sphere and of the largest grain, in m, unless the source gives no particles.
    pub fn diameters(&self) -> Option<(f64, f64)> {
        match self {
            Self::Fill(Fill { count: 0, .. }) => None,
            Self::Fill(_) | Self::Emit(_) => {
                let ranges = self.ingredients().into_iter().filter_map(|own| {
                    let (least, greatest) = own.sizes.range().ok()?;
                    let share = own.clump.as_ref().map_or(1.0, Clump::smallest_share);
                    Some((least * share, greatest))
                });
                ranges.reduce(widest)
            }
            _ => (self.particles().map(|it| (it.diameter, it.diameter))).reduce(widest),
        }
    }

    pub fn fastest_speed(&self) -> f64 {
        match self {
            Self::Emit(emitter) => speeds::peak(&emitter.velocity),
            Self::Fill(fill) => fill.velocity.length(),
            _ => (self.particles().map(|it| it.velocity.length())).fold(0.0, f64::max),
        }
    }

    pub fn has_clumps(&self) -> bool {
        match self {
            Self::File(grains) => grains.has_clumps(),
            _ => self.ingredients().iter().any(|own| own.clump.is_some()),
        }
    }

    /// The kinds of grain of a fill or an emitter.
    pub fn ingredients(&self) -> Vec<Ingredient> {
        match self {
            Self::Fill(fill) => fill.ingredients(),
            Self::Emit(emitter) => emitter.ingredients(),
            Self::List(_) | Self::File(_) => Vec::new(),
        }
    }

    /// The number of spheres that the source places at time zero. Without a world to ask, that of a mix may be too high.
    pub fn initial_count(&self, world: Option<&World>) -> u64 {
        let Self::Fill(fill) = self else {
            return self.listed().map_or(0, <[_]>::len) as u64;
        };
        let ingredients = fill.ingredients();
        let spheres = (ingredients.iter()).map(|own| own.clump.as_ref().map_or(1, Clump::len));
        let most = (fill.count as u64).saturating_mul(spheres.max().unwrap_or(1) as u64);
        let tally = (world.filter(|_| !fill.mix.is_empty()))
            .and_then(|world| world.tally(&ingredients, fill.count).ok());
        tally.map_or(most, |tally| tally.spheres)
    }
}

/// The least and greatest diameter of any source.
pub(crate) fn diameters(sources: &[Prepared]) -> Option<(f64, f64)> {
    (sources.iter().filter_map(Prepared::diameters)).reduce(widest)
}

pub(crate) fn prepare(
    scene: &Scene,
    warnings: &mut Vec<String>,
) -> Result<Vec<Prepared>, SceneError> {
    let mut total = 0_u64;
    let (mut sources, mut templates) = (Vec::new(), Templates::new(scene));
    for (index, source) in scene.description.particles.iter().enumerate() {
        let at = scene.document.root().key("particles").item(index);
        let prepared = prepare_one(scene, source, &mut templates, at, warnings)?;
        total = total.saturating_add(prepared.initial_count(None));
        require_few(total, at.key("count"))?;
        sources.push(prepared);
    }
    Ok(sources)
}

/// Finds what needs the world's bodies: the solid meshes that each fill and emitter keeps out of, and the count of each fill
/// that gives a mass or a fraction.
pub(crate) fn complete(
    sources: &mut [Prepared],
    world: &World,
    scene: &Scene,
    warnings: &mut Vec<String>,
) -> Result<(), SceneError> {
    let (description, mut total) = (&scene.description, 0_u64);
    for (index, (source, given)) in sources.iter_mut().zip(&description.particles).enumerate() {
        let at = scene.document.root().key("particles").item(index);
        let mut solids = |region, inside: &Option<_>, starts| {
            let confines = Confines {
                region,
                inside: inside.as_ref(),
                solids: &[],
            };
            confines::solids((description, world), confines, starts, at, warnings)
        };
        match (&mut *source, given) {
            (Prepared::Emit(emitter), _) => {
                emitter.solids = solids(emitter.region, &emitter.inside, Some(emitter.from))?
            }
            (Prepared::Fill(fill), &Source::Fill { mass, fraction, .. }) => {
                fill.solids = solids(fill.region, &fill.inside, None)?;
                if mass.or(fraction).is_some() {
                    fill.count = room::count_for(world, fill, [mass, fraction], at, warnings)?;
                }
            }
            _ => {}
        }
        total = total.saturating_add(source.initial_count(None));
        require_few(total, amount(at))?;
    }
    Ok(())
}

/// The key that says how much the fill at `at` holds.
pub(crate) fn amount(at: Place<'_>) -> Place<'_> {
    let mut keys = ["mass", "fraction"].map(|key| at.key(key)).into_iter();
    keys.find(|key| key.is_given()).unwrap_or(at.key("count"))
}

fn require_few(count: u64, at: Place<'_>) -> Result<(), SceneError> {
    let refuse = |cause| Err(at.error(cause, "use fewer and larger particles"));
    too_many_particles(count).map_or(Ok(()), refuse)
}

fn prepare_one(
    scene: &Scene,
    source: &Source,
    templates: &mut Templates,
    at: Place<'_>,
    warnings: &mut Vec<String>,
) -> Result<Prepared, SceneError> {
    let description = &scene.description;
    let index = |name| number(&description.materials, name);
    Ok(match *source {
        Source::File {
            ref path,
            ref material,
            scale,
            ref assign,
            ..
        } => {
            let path = scene.folder.join(&path.0);
            let file = file::Request {
                scene: description,
                path: &path,
                fallback: material.as_deref(),
                scale,
                assign,
                at,
            };
            Prepared::File(file.read(warnings)?)
        }
        Source::List {
            ref material,
            ref items,
            ..
        } => {
            let material = index(material);
            let particles = items.iter().map(|item| {
                let mut particle = Particle::new(item.position.into(), item.diameter, material);
                particle.velocity = item.velocity.into();
                particle.spin = item.spin.into();
                particle
            });
            Prepared::List(particles.collect())
        }
        Source::Lattice {
            origin,
            cell,
            ref basis,
            repeats,
            diameter,
            ref material,
            ..
        } => {
            let count = (repeats.iter()).fold(basis.len() as u64, |count, &times| {
                count.saturating_mul(times.into())
            });
            require_few(count, at.key("repeats"))?;
            let ([along, across, _], material) = (repeats.map(u64::from), index(material));
            let site = |site: u64| {
                let (number, point) = (site / basis.len() as u64, site % basis.len() as u64);
                let (row, layer) = (number / along % across, number / (along * across));
                let corner = U64Vec3::new(number % along, row, layer).as_dvec3();
                let offset = (corner + DVec3::from(basis[point as usize])) * DVec3::from(cell);
                Particle::new(DVec3::from(origin) + offset, diameter, material)
            };
            Prepared::List((0..count).map(site).collect())
        }
        Source::Fill {
            region,
            ref inside,
            count,
            mass,
            fraction,
            velocity,
            ..
        } => {
            let (own, mix) = ingredients(description, source, templates, at, warnings)?;
            let inside = inside
                .as_ref()
                .map(|given| confines::holder(scene, given, at.key("inside"), warnings))
                .transpose()?;
            // A count that follows from a mass or a fraction is found once the bodies are known.
            let count = usize::try_from(count.max(mass.or(fraction).is_some().into()))
                .unwrap_or(usize::MAX);
            let mut fill = Fill::new(
                confines::region(region, inside.as_ref(), at)?,
                count,
                own.sizes,
                own.material,
            );
            (fill.clump, fill.mix, fill.inside) = (own.clump, mix, inside);
            fill.velocity = velocity.map_or(DVec3::ZERO, DVec3::from);
            Prepared::Fill(fill)
        }
        Source::Emit {
            region,
            ref inside,
            ref face,
            ref rate,
            ref velocity,
            from,
            until,
            ..
        } => {
            let (own, mix) = ingredients(description, source, templates, at, warnings)?;
            let all = || mix.iter().chain([&own]);
            let inside = match (inside, face) {
                (Some(given), _) => {
                    Some(confines::holder(scene, given, at.key("inside"), warnings)?)
                }
                (_, Some(given)) => {
                    let width = all()
                        .filter_map(|it| it.greatest_width().ok())
                        .fold(0.0, f64::max);
                    let thrown = velocity
                        .rows()
                        .into_iter()
                        .map(|row| row.1)
                        .find(|&it| it != [0.0; 3]);
                    let heading = thrown.unwrap_or(description.gravity).into();
                    Some(confines::layer(
                        scene,
                        given,
                        (heading, width),
                        at.key("face"),
                        warnings,
                    )?)
                }
                _ => None,
            };
            let heaviest = |it: &Ingredient| {
                let density = description.materials.values().nth(it.material)?.density?;
                Some(density * description.volume(it.sizes.range().ok()?.1))
            };
            let heaviest = all().filter_map(heaviest).fold(f64::INFINITY, f64::min);
            let end = until.unwrap_or(f64::INFINITY).min(description.duration);
            let (in_unit, amount_per_particle): (fn(_) -> Rate, _) = match rate {
                format::Rate::KilogramsPerSecond(_) => (Rate::KilogramsPerSecond, heaviest),
                _ => (Rate::PerSecond, 1.0),
            };
            let table = rate.amount().schedule();
            let total = table.integral(from, end.max(from)) / amount_per_particle;
            let region = confines::region(region, inside.as_ref(), at)?;
            let mut emitter = Emitter::new(region, in_unit(table), own.sizes, own.material);
            (emitter.clump, emitter.mix, emitter.inside) = (own.clump, mix, inside);
            emitter.velocity = velocity.schedule();
            emitter.from = from;
            emitter.until = until.unwrap_or(f64::INFINITY);
            at.key("rate").require(
                total <= MOST_EMITTED,
                &format!("this rate asks for {total:.1e} particles over the run, and the limit is {MOST_EMITTED:e}"),
                "lower the rate, and check that `sizes` are diameters in metres",
            )?;
            Prepared::Emit(emitter)
        }
        _ => unknown_variant(),
    })
}

/// The own grains of the fill or emitter at `at`, and those of its `mix`.
fn ingredients(
    scene: &Description,
    source: &Source,
    templates: &mut Templates,
    at: Place<'_>,
    warnings: &mut Vec<String>,
) -> Result<(Ingredient, Vec<Ingredient>), SceneError> {
    let (Source::Fill {
        sizes: given,
        material,
        clump,
        mix,
        ..
    }
    | Source::Emit {
        sizes: given,
        material,
        clump,
        mix,
        ..
    }) = source
    else {
        unknown_variant()
    };
    let mut ingredient = |share, given, material: &str, clump: &Option<String>, at| {
        let clump = clump
            .as_ref()
            .map(|name| templates.get(name, warnings))
            .transpose()?;
        Ok(Ingredient::new(
            share,
            sizes(given, at)?,
            number(&scene.materials, material),
            clump,
        ))
    };
    let own = ingredient(1.0, given, material, clump, at)?;
    let others = mix.iter().enumerate().map(|(index, other)| {
        let (given, material) = (
            other.sizes.as_ref().unwrap_or(given),
            other.material.as_ref().unwrap_or(material),
        );
        ingredient(
            other.share,
            given,
            material,
            &other.clump,
            at.key("mix").item(index),
        )
    });
    Ok((own, others.collect::<Result<_, SceneError>>()?))
}

/// The size distribution of the source at `at`.
fn sizes(given: &format::Sizes, at: Place<'_>) -> Result<Sizes, SceneError> {
    let sizes = match *given {
        format::Sizes::Single(diameter) => Sizes::Single(diameter),
        format::Sizes::ByNumber(ref classes) => Sizes::ByNumber(classes.clone()),
        format::Sizes::ByMass(ref classes) => Sizes::ByMass(classes.clone()),
        format::Sizes::Uniform { min, max } => Sizes::Uniform { min, max },
        format::Sizes::LogNormal {
            median,
            spread,
            min,
            max,
        } => Sizes::LogNormal {
            median,
            spread,
            min,
            max,
        },
        format::Sizes::Sieve { ref passing } => Sizes::Sieve(passing.clone()),
        _ => unknown_variant(),
    };
    let refuse = |error| refusal(error, at.key("sizes"));
    sizes.range().map_err(refuse)?;
    Ok(sizes)
}

/// Adds the sources to the world in order, dropping each to save memory. Returns the indices of the emitters.
pub(crate) fn add(
    sources: Vec<Prepared>,
    world: &mut World,
    scene: &Description,
    at: Place<'_>,
) -> Result<Vec<usize>, SceneError> {
    let mut emitters = Vec::new();
    for (index, source) in sources.into_iter().enumerate() {
        let at = at.item(index);
        let refuse = |error| refusal(error, at);
        match source {
            Prepared::File(grains) => grains.add(world, at)?,
            Prepared::List(particles) => {
                for (item, particle) in particles.into_iter().enumerate() {
                    let refuse = |error| refusal(error, at.key("items").item(item));
                    world.add_particle(particle).map_err(refuse)?;
                }
            }
            Prepared::Fill(fill) => {
                let is_dense = matches!(scene.particles[index], Source::Fill { dense: true, .. });
                require_room(world, &fill, is_dense, scene, at)?;
                match is_dense {
                    true => dense::fill(world, &fill, at)?,
                    false => world.fill(&fill).map_err(refuse)?,
                }
            }
            Prepared::Emit(emitter) => {
                world.add_emitter(emitter).map_err(refuse)?;
                emitters.push(index);
            }
        }
    }
    Ok(emitters)
}

/// The box around the sources and all bodies but planes, set to the cell along periodic axes and across discs.
pub(crate) fn extent(scene: &Description, sources: &[Prepared], bodies: &[Body]) -> Aabb {
    let mut extent = (sources.iter().map(Prepared::bounds))
        .chain(bodies.iter().filter_map(|body| body.shape.bounds()))
        .fold(Aabb::EMPTY, Aabb::union);
    let mut spans = scene.spans();
    if let Some(planar) = scene.planar {
        spans[1] = Some((-0.5 * planar.thickness, 0.5 * planar.thickness));
    }
    for (axis, span) in spans.into_iter().enumerate() {
        if let Some(span) = span.filter(|_| extent.min.is_finite()) {
            (extent.min[axis], extent.max[axis]) = span;
        }
    }
    extent
}

/// The smallest range that contains two others.
pub(crate) fn widest(first: (f64, f64), second: (f64, f64)) -> (f64, f64) {
    (first.0.min(second.0), first.1.max(second.1))
}
