//! Saving and restoring the aggregates.
//!
//! The sums over a frame's members are saved themselves, since adding them up again would round differently.

use glam::DVec3;
use granule_geom::Pose;
use granule_mcp::Twist;
use granule_world::{EngineTypes, State, StateError, World, stored};
use rustc_hash::FxHashMap;

use crate::Aggregates;
use crate::drive::Drive;
use crate::economy::Economy;
use crate::frame::{Carrier, Dynamics, Frame};
use crate::link::Link;
use crate::members::{Member, Members};
use crate::plug::Plug;
use crate::plug::tracking::Tracking;
use crate::thresholds::Calmness;

stored!(Calmness { "steps" => steps, "holds" => holds });
stored!(via EngineTypes: Dynamics { "twist" => twist, "acceleration" => acceleration });
stored!(via EngineTypes: Link {
    "other" => other, "normal" => normal, "gap" => gap, "impulse" => impulse, "attraction" => attraction,
    "friction" => friction
});
stored!(via EngineTypes: Member {
    "frame" => frame, "local" => local, "radius" => radius, "mass" => mass, "inertia" => inertia,
    "material" => material, "links" => links
} or Member::default());
stored!(via EngineTypes: Frame {
    "carrier" => carrier, "pose" => pose, "grid" => grid, "mass" => mass, "moment" => moment,
    "inertia" => inertia, "bounds" => bounds, "walls" => walls, "since" => since; "first_loads" => first_loads, "first_mass" => first_mass
});
stored!(Drive as (Option<DVec3>, DVec3): |drive| match *drive {
        Drive::Translate(velocity) => (None, velocity),
        Drive::Spin { centre, spin } => (Some(centre), spin),
    },
    |(centre, rate)| Some(centre.map_or(Drive::Translate(rate), |centre| Drive::Spin {
        centre,
        spin: rate
    })),
);

/// A [`Carrier`] as it is saved: one record with the fields of all its variants.
#[derive(Default)]
struct SavedCarrier {
    drive: Option<Drive>,
    now: Dynamics,
    fall: DVec3,
    host: Option<(usize, (Dynamics, Pose))>,
    surplus: Twist,
    plug: Option<Plug>,
}

stored!(via EngineTypes: SavedCarrier {
    "drive" => drive, "now" => now, "fall" => fall, "host" => host, "surplus" => surplus; "plug" => plug
});
stored!(Carrier as SavedCarrier: SavedCarrier::of, |saved| Some(
    saved.carrier()
));

impl SavedCarrier {
    fn of(carrier: &Carrier) -> Self {
        let none = Self::default();
        match *carrier {
            Carrier::Driven(drive) => Self {
                drive: Some(drive),
                ..none
            },
            Carrier::Free { now, fall } => Self { now, fall, ..none },
            Carrier::Sinking(plug) => Self {
                plug: Some(plug),
                ..none
            },
            Carrier::Hosted {
                body,
                now,
                then,
                surplus,
            } => Self {
                host: Some((body, then)),
                now,
                surplus,
                ..none
            },
        }
    }

    fn carrier(self) -> Carrier {
        let Self {
            now, fall, surplus, ..
        } = self;
        match (self.drive, self.host) {
            (Some(drive), _) => Carrier::Driven(drive),
            (None, Some((body, then))) => Carrier::Hosted {
                body,
                now,
                then,
                surplus,
            },
            (None, None) => self
                .plug
                .map_or(Carrier::Free { now, fall }, Carrier::Sinking),
        }
    }
}

/// A map's entries in order of element, so that nothing depends on the order in which they were added.
pub(crate) fn by_element<T: Copy>(map: &FxHashMap<u32, T>) -> Vec<(u32, T)> {
    let mut entries = Vec::from_iter(map.iter().map(|(&element, &value)| (element, value)));
    entries.sort_unstable_by_key(|entry| entry.0);
    entries
}

impl Aggregates {
    /// Adds to a state all that steps have changed, under names that begin with `aggregates`.
    pub fn save(&self, state: &mut State) {
        self.members.save(state);
        self.checks.save(state);
        self.trials.save(state);
        state.put("aggregates.calm", &self.calm.records);
        self.pushes.save(state);
        self.load_changes.save(state);
        state.put("aggregates.last_plug", &self.last_plug);
        state.put("aggregates.tracking", &self.tracking);
        state.put("aggregates.account", &self.economy);
        state.put("aggregates.audit", &self.auditor);
        state.put("aggregates.growth", &self.wall_doubts);
        state.put("aggregates.pace", &self.pace);
        state.put("aggregates.body_loads", &self.body_loads);
        state.put("aggregates.bereft", &self.lost_neighbour);
        state.put("aggregates.free_bodies", &self.free_bodies);
    }

    /// Takes up a state that was saved with the same settings, once the world has been [restored](World::restore) from
    /// it. After an error it must be restored again before it is used.
    pub fn restore(&mut self, state: &State, world: &World) -> Result<(), StateError> {
        self.members = Members::restored(state, world)?;
        self.checks.restore(state)?;
        self.trials.restore(state)?;
        self.pushes.restore(state)?;
        self.load_changes.restore(state)?;
        self.last_plug = state
            .get_if_saved("aggregates.last_plug")?
            .unwrap_or_default();
        self.tracking = state.get_if_saved("aggregates.tracking")?.flatten();
        let is_sound = |tracking: &Tracking| tracking.is_sound(world.bodies().len());
        StateError::unless(
            self.tracking.as_ref().is_none_or(is_sound),
            "aggregates.tracking",
        )?;
        // Release 0.1.0 kept no account, audit or pace.
        let opened = || Economy::after(world.steps(), self.search_interval());
        self.economy = (state.get_if_saved("aggregates.account")?).unwrap_or_else(opened);
        self.auditor = state.get_if_saved("aggregates.audit")?.unwrap_or_default();
        self.pace = state.get_if_saved("aggregates.pace")?.flatten();
        self.body_loads = state
            .get_if_saved("aggregates.body_loads")?
            .unwrap_or_default();
        self.wall_doubts = state.get_if_saved("aggregates.growth")?.unwrap_or_default();
        self.calm.records = state.get("aggregates.calm")?;
        let searches = self.economy.searches;
        StateError::unless(searches <= world.steps(), "aggregates.account")?;
        StateError::unless(self.calm.is_no_later_than(searches), "aggregates.calm")?;
        self.lost_neighbour = state.get("aggregates.bereft")?;
        self.free_bodies = state.get("aggregates.free_bodies")?;
        Ok(())
    }
}
