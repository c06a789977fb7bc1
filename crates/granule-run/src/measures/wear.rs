//! A map of the loads on a body's surface, and of the wear that follows from them.

use std::collections::BTreeMap;

use glam::DVec3;
use granule_aggregate::Aggregates;
use granule_format::{Body, Motion, WearLaw, number, unknown_variant};
use granule_geom::{Cell, Pose};
use granule_measure::{Facets, Spot};
use granule_world::{Reductions, State, StateError, SurfaceContact, World, stored};
use rustc_hash::FxHashMap;

use super::Gauge;
use super::Quantity::{self, Level};
use crate::model::View;
use crate::surfaces::SurfaceMap;

/// By default a map is blurred over this many diameters, taking the geometric mean of the least and the greatest.
const BLUR_DIAMETERS: f64 = 2.0;

/// The contacts of merged particles are looked up once in so many longest steps. They change slowly, and finding them visits
/// every merged particle.
const FROZEN_STEPS: f64 = 16.0;

/// A strike is grazing if the sine of its angle is under this. Finnie's law draws a warning if such strikes wear the second share.
const GRAZING: f64 = 0.07;
const NOTABLE_SHARE: f64 = 0.2;

/// The quantities of a map. One without a law has only the first two.
const QUANTITIES: [Quantity; 9] = [
    Level("impact_energy"),
    Level("sliding_work"),
    Level("volume"),
    Level("greatest_depth"),
    Level("volume_rate"),
    Level("greatest_depth_rate"),
    Level("deepest_x"),
    Level("deepest_y"),
    Level("deepest_z"),
];

/// What has been done to one spot so far. Vectors are along the axes of the body's shape.
#[derive(Clone, Copy, Debug, Default)]
struct Sums {
    /// The impulses on the body in N s: whole, into its surface, and along it.
    impulse: DVec3,
    pressing: f64,
    dragging: DVec3,
    /// Energies in J, and the worn volume in m³.
    impact_energy: f64,
    sliding_work: f64,
    volume: f64,
}

stored!(Sums {
    "impulse" => impulse, "pressing" => pressing, "dragging" => dragging,
    "impact_energy" => impact_energy, "sliding_work" => sliding_work, "volume" => volume
});

impl Sums {
    fn add_impulse(&mut self, impulse: DVec3, normal: DVec3) {
        self.impulse += impulse;
        self.pressing -= impulse.dot(normal);
        self.dragging += impulse.reject_from_normalized(normal);
    }

    fn add_scaled(&mut self, other: &Self, factor: f64) {
        self.impulse += other.impulse * factor;
        self.pressing += other.pressing * factor;
        self.dragging += other.dragging * factor;
        self.impact_energy += other.impact_energy * factor;
        self.sliding_work += other.sliding_work * factor;
        self.volume += other.volume * factor;
    }
}

/// The time that a map covers, and the part of the body's load that is not on it yet.
#[derive(Clone, Copy, Debug, Default)]
struct Account {
    /// The time covered, in s, and the part of it since the frozen contacts were last looked up.
    seconds: f64,
    unsampled: f64,
    /// The part of it before anything touched the body.
    idle: f64,
    /// The impulse on the body that is on no spot yet, in N s. Nearly all of it is that of merged particles.
    unplaced: DVec3,
    /// The volume that was worn by grazing strikes and that worn by all, in m³.
    struck: [f64; 2],
}

stored!(Account { "seconds" => seconds, "unsampled" => unsampled, "idle" => idle, "unplaced" => unplaced, "struck" => struck });

#[derive(Clone, Default)]
struct Tally {
    spots: FxHashMap<Spot, Sums>,
    account: Account,
}

pub(super) struct Wear {
    body: usize,
    law: Option<WearLaw>,
    /// Nothing counts before this time, in s.
    from: f64,
    /// The periodic axes at whose faces the map ends. What touches the body beyond one face counts within the other.
    cell: Cell,
    facets: Facets,
    tally: Tally,
}

impl Wear {
    pub fn new(view: View, body: &str, law: Option<WearLaw>, from: f64, size: Option<f64>) -> Self {
        let cell = cell_around(&view.setup.scene.bodies[body], &view.world.settings().cell);
        let body = number(&view.setup.scene.bodies, body);
        let (least, greatest) = view.setup.overview.diameters.unwrap_or((1.0, 1.0));
        let size = size.unwrap_or(BLUR_DIAMETERS * (least * greatest).sqrt());
        Self {
            body,
            law,
            from,
            facets: Facets::new(&view.world.bodies()[body].shape, size, &cell),
            cell,
            tally: Tally::default(),
        }
    }

    fn spot_of(&self, contact: &SurfaceContact) -> Spot {
        self.facets
            .spot_at(self.cell.wrap(contact.point), contact.normal)
    }

    /// Adds a `share` of a contact to its spot.
    #[inline]
    fn add(&self, tally: &mut Tally, contact: &SurfaceContact, share: f64) {
        let sums = tally.spots.entry(self.spot_of(contact)).or_default();
        sums.add_impulse(contact.impulse * share, contact.normal);
        sums.impact_energy += contact.impact_energy * share;
        sums.sliding_work += contact.sliding_work * share;
        let volume = self.law.map_or(0.0, |law| worn_volume(law, contact)) * share;
        sums.volume += volume;
        if let Some((_, velocity)) = contact.strike {
            let is_grazing = -velocity.dot(contact.normal) < GRAZING * velocity.length();
            tally.account.struck[0] += f64::from(is_grazing) * volume;
            tally.account.struck[1] += volume;
        }
        tally.account.unplaced -= contact.impulse * share;
    }

    /// Adds what merged particles have done since they were last looked at. What is then missing of the body's load is
    /// shared among their contacts, or else among the step's, so that the map sums to that load.
    fn settle(&self, tally: &mut Tally, world: &World, reductions: &Reductions) {
        let seconds = std::mem::take(&mut tally.account.unsampled);
        let frozen = (reductions.get::<Aggregates>()).map_or(Vec::new(), |aggregates| {
            aggregates.surface_contacts(world, self.body, seconds)
        });
        frozen
            .iter()
            .for_each(|contact| self.add(tally, contact, 1.0));
        let bearers = if frozen.is_empty() {
            world.surface_contacts(self.body)
        } else {
            &frozen
        };
        let load: f64 = bearers.iter().map(|contact| contact.impulse.length()).sum();
        if load > 0.0 {
            let missing = std::mem::take(&mut tally.account.unplaced);
            for contact in bearers {
                let sums = tally.spots.entry(self.spot_of(contact)).or_default();
                sums.add_impulse(missing * (contact.impulse.length() / load), contact.normal);
            }
        }
    }

    /// The sums up to now, in the order of their spots. Reading them changes nothing, so they do not depend on the output times.
    fn settled(&self, view: View) -> BTreeMap<Spot, Sums> {
        let mut tally = self.tally.clone();
        if tally.account.unsampled > 0.0 {
            self.settle(&mut tally, view.world, view.reductions);
        }
        tally.spots.into_iter().collect()
    }

    /// The blurred sums for a unit of area on each spot.
    fn densities(&self, spots: &BTreeMap<Spot, Sums>) -> FxHashMap<Spot, Sums> {
        let mut densities = FxHashMap::<Spot, Sums>::default();
        for (&spot, sums) in spots {
            for (other, share) in self.facets.spread(spot) {
                densities.entry(other).or_default().add_scaled(sums, share);
            }
        }
        densities
    }
}

/// The cell with only those periodic axes along which a body's shape stays where it is.
fn cell_around(body: &Body, cell: &Cell) -> Cell {
    let stays = |axis: usize| match body.motion {
        // Contacts with an image are taken back to the body, wherever that is.
        _ if body.repeats => false,
        Motion::Fixed | Motion::Belt { .. } | Motion::Conveyor { .. } => true,
        Motion::Spin { axis: spindle, .. } => {
            (0..3).all(|other| other == axis || spindle[other] == 0.0)
        }
        Motion::Vibrate { amplitude, .. } => amplitude[axis] == 0.0,
        _ => false,
    };
    Cell::new([0, 1, 2].map(|axis| cell.span(axis).filter(|_| stays(axis)))).unwrap_or(Cell::OPEN)
}

/// The volume that a contact removes, in m³.
fn worn_volume(law: WearLaw, contact: &SurfaceContact) -> f64 {
    match law {
        WearLaw::Archard { coefficient, .. } => coefficient * contact.rubbing,
        WearLaw::Finnie { coefficient, .. } => contact.strike.map_or(0.0, |(mass, velocity)| {
            // These are v sin α and v cos α, for the angle α from the surface.
            let (into, along) = (
                -velocity.dot(contact.normal),
                velocity.cross(contact.normal).length(),
            );
            let cutting = match 3.0 * into <= along {
                true => into * (2.0 * along - 3.0 * into),
                false => along * along / 3.0,
            };
            coefficient * mass * cutting
        }),
        _ => unknown_variant(),
    }
}

impl Gauge for Wear {
    fn quantities(&self) -> &'static [Quantity] {
        &QUANTITIES[..if self.law.is_some() {
            QUANTITIES.len()
        } else {
            2
        }]
    }

    fn read(&self, view: View) -> Vec<f64> {
        let (spots, mut total) = (self.settled(view), Sums::default());
        spots.values().for_each(|sums| total.add_scaled(sums, 1.0));
        let mut values = vec![total.impact_energy, total.sliding_work];
        if self.law.is_some() {
            let depths =
                (self.densities(&spots).into_iter()).map(|(spot, sums)| (sums.volume, spot));
            let deepest = depths.max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let (depth, seconds) = (
                deepest.map_or(0.0, |it| it.0),
                (self.tally.account.seconds - self.tally.account.idle).max(f64::MIN_POSITIVE),
            );
            values.extend([total.volume, depth, total.volume / seconds, depth / seconds]);
            let place = deepest.filter(|it| it.0 > 0.0).and_then(|(_, spot)| {
                let mut triangles = self.facets.triangles([spot]).into_iter();
                Some(triangles.find(|it| it.1 == spot)?.0.iter().sum::<DVec3>() / 3.0)
            });
            values.extend(place.unwrap_or(DVec3::NAN).to_array());
        }
        values
    }

    fn add_step(&mut self, world: &World, reductions: &Reductions) {
        // A step's forces act around its start, and the part of that time after `from` counts.
        let share = ((world.total_force_time() - self.from) / world.force_time()).clamp(0.0, 1.0);
        if share == 0.0 {
            return;
        }
        let (mut tally, seconds) = (std::mem::take(&mut self.tally), share * world.force_time());
        tally.account.seconds += seconds;
        tally.account.unsampled += seconds;
        let turn = world
            .body_pose(self.body)
            .unwrap_or(Pose::IDENTITY)
            .rotation;
        tally.account.unplaced += turn.conjugate() * world.body_force(self.body) * seconds;
        for contact in world.surface_contacts(self.body) {
            self.add(&mut tally, contact, share);
        }
        if tally.account.unsampled >= FROZEN_STEPS * world.settings().time_step {
            self.settle(&mut tally, world, reductions);
        }
        if tally.spots.is_empty() && tally.account.unplaced == DVec3::ZERO {
            tally.account.idle += seconds;
        }
        self.tally = tally;
    }

    fn warning(&self, name: &str, _: View) -> Option<String> {
        let [grazing, all] = self.tally.account.struck;
        let is_rattling =
            matches!(self.law, Some(WearLaw::Finnie { .. })) && grazing > NOTABLE_SHARE * all;
        is_rattling.then(|| {
            format!(
                "{:.0}% of the wear in `{name}` is from strikes under 4 degrees, as sliding grains make when they rattle or cross \
                 facets, so it depends on the step and the mesh; use `Archard` for a sliding stream",
                100.0 * grazing / all
            )
        })
    }

    fn map(&self, view: View) -> Option<SurfaceMap> {
        let spots = BTreeMap::from_iter(self.densities(&self.settled(view)));
        let (triangles, owners): (Vec<_>, Vec<_>) = self
            .facets
            .triangles(spots.keys().copied())
            .into_iter()
            .unzip();
        let seconds = self.tally.account.seconds.max(f64::MIN_POSITIVE);
        let each = Vec::from_iter(
            owners
                .iter()
                .map(|spot| spots.get(spot).copied().unwrap_or_default()),
        );
        let column = |value: &dyn Fn(&Sums) -> f64| each.iter().map(value).collect();
        Some(SurfaceMap {
            body: self.body,
            scalars: [
                column(&|sums| sums.pressing / seconds),
                column(&|sums| sums.dragging.length() / seconds),
                column(&|sums| sums.impact_energy),
                column(&|sums| sums.sliding_work),
                column(&|sums| sums.volume),
            ],
            traction: each.iter().map(|sums| sums.impulse / seconds).collect(),
            triangles,
        })
    }

    fn save(&self, name: &str, state: &mut State) {
        let spots = BTreeMap::from_iter(self.tally.spots.clone());
        let spots = spots
            .into_iter()
            .map(|(spot, sums)| (spot.map(i32::cast_unsigned), sums));
        state.put(&format!("{name}.spots"), &Vec::from_iter(spots));
        state.put(&format!("{name}.account"), &self.tally.account);
    }

    fn restore(&mut self, name: &str, state: &State) -> Result<(), StateError> {
        self.tally.account = state.get(&format!("{name}.account"))?;
        let name = format!("{name}.spots");
        let spots: Vec<([u32; 2], Sums)> = state.get(&name)?;
        self.tally.spots = spots
            .into_iter()
            .map(|(spot, sums)| (spot.map(u32::cast_signed), sums))
            .collect();
        StateError::unless(
            self.tally
                .spots
                .keys()
                .all(|&spot| !self.facets.spread(spot).is_empty()),
            &name,
        )
    }
}
