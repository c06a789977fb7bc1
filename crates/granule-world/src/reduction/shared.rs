//! Several reductions in one run, and reductions whose type is known only when the program runs.

use std::any::Any;
use std::fmt;

use granule_geom::Region;
use granule_mcp::{Image, Modes, RigidBody, Subspace};

use super::{Reduction, Resolved, Seam};
use crate::error::require;
use crate::particles::Presence;
use crate::{
    Attachment, ContactForce, SetupError, State, StateError, StepError, StepReport, World,
};

type Contacts<'a> = Box<dyn Iterator<Item = ContactForce> + 'a>;

/// Declares [`AnyReduction`] with these methods of [`Reduction`], and forwards each.
macro_rules! forward {
    ($(fn $name:ident$(<$life:lifetime>)?($own:ty $(, $argument:ident: $type:ty)*) -> $result:ty;)+) => {
        /// A [`Reduction`] as a trait object, which that trait cannot be since it returns `impl Subspace`.
        pub(crate) trait AnyReduction: Send {
            $(fn $name$(<$life>)?(self: $own $(, $argument: $type)*) -> $result;)+
        }

        impl<R: Reduction + Send> AnyReduction for R {
            $(fn $name$(<$life>)?(self: $own $(, $argument: $type)*) -> $result { Reduction::$name(self $(, $argument)*) })+
        }
    };
}

forward! {
    fn subspace(&Self) -> &dyn Subspace;
    fn refine(&mut Self, world: &mut Seam) -> ();
    fn predict(&mut Self, world: &World) -> ();
    fn review(&mut Self, world: &mut Seam) -> ();
    fn attachments(&Self) -> Vec<Attachment>;
    fn coarsen(&mut Self, world: &mut Seam) -> ();
    fn unpark(&mut Self, world: &mut Seam, elements: &[u32]) -> ();
    fn territory(&Self) -> Option<Region>;
    fn publish(&Self, world: &mut World) -> ();
    fn level(&Self, world: &World) -> f64;
    fn group_of(&Self, element: u32) -> Option<u32>;
    fn frozen_contacts<'a>(&'a Self, world: &'a World) -> Contacts<'a>;
    fn save(&Self, state: &mut State) -> ();
    fn restore(&mut Self, state: &State, world: &World) -> Result<(), StateError>;
}

trait Member: AnyReduction + Any + Sync {}
impl<R: AnyReduction + Any + Sync> Member for R {}

/// The run's number for a body, a basis or a group of the reduction with this index, among `count` reductions.
pub(super) fn interleaved(own: u32, index: usize, count: usize) -> u32 {
    own * count as u32 + index as u32
}

/// Any number of reductions that share a run. With none, every particle is resolved.
///
/// The first may park particles anywhere outside the [territories](Reduction::territory) of the others. Each later one parks
/// only within its own. A particle has the image of the first reduction that gives it one other than [`Image::Own`].
#[derive(Default)]
pub struct Reductions(Vec<Box<dyn Member>>);

impl fmt::Debug for Reductions {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Reductions({})", self.0.len())
    }
}

impl Reductions {
    /// Adds a reduction. The box around its territory must not overlap that of any other.
    pub fn push(
        &mut self,
        reduction: impl Reduction + Send + Sync + 'static,
    ) -> Result<(), SetupError> {
        let is_list = (&reduction as &dyn Any).is::<Self>();
        require(!is_list, "a reduction in a list", "a single one")?;
        require(
            self.0.len() < 256,
            "the number of reductions",
            "at most 256",
        )?;
        if let Some(territory) = Reduction::territory(&reduction) {
            territory.validate()?;
            let (own, others) = (
                territory.bounds(),
                self.0.iter().filter_map(|other| other.territory()),
            );
            let overlaps = others
                .map(|other| other.bounds())
                .any(|other| own.min.cmplt(other.max).all() && other.min.cmplt(own.max).all());
            require(!overlaps, "a reduction's territory", "clear of the others'")?;
        }
        self.0.push(Box::new(reduction));
        Ok(())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The first reduction of a type.
    pub fn get<R: Reduction + 'static>(&self) -> Option<&R> {
        (self.0.iter()).find_map(|member| (&**member as &dyn Any).downcast_ref())
    }

    /// The first reduction of a type, to change it between steps.
    pub fn get_mut<R: Reduction + 'static>(&mut self) -> Option<&mut R> {
        (self.0.iter_mut()).find_map(|member| (&mut **member as &mut dyn Any).downcast_mut())
    }

    /// The same as [`World::step`] with these reductions, but a little faster if there is only one or none.
    pub fn step(&mut self, world: &mut World) -> Result<StepReport, StepError> {
        match &mut self.0[..] {
            [] => world.step(&mut Resolved),
            [only] => world.step_with(&mut **only),
            _ => world.step(self),
        }
    }

    /// Hands the seam to each reduction in turn.
    fn in_turn(&mut self, seam: &mut Seam, call: impl Fn(&mut dyn Member, &mut Seam)) {
        if self.0.len() > 1 {
            seam.territories = self.0.iter().map(|member| member.territory()).collect();
        }
        for (index, member) in self.0.iter_mut().enumerate() {
            seam.holder = Some(index);
            call(&mut **member, seam);
            seam.end_turn();
        }
    }

    fn subspaces(&self) -> impl Iterator<Item = &dyn Subspace> {
        self.0.iter().map(|member| member.subspace())
    }

    /// The subspace that one of the run's numbers for a body or a basis belongs to, with that subspace's own number.
    fn owner_of(&self, number: u32) -> (&dyn Subspace, u32) {
        let count = self.0.len() as u32;
        (self.0[(number % count) as usize].subspace(), number / count)
    }
}

#[warn(clippy::missing_trait_methods)]
impl Subspace for Reductions {
    fn image(&self, element: u32) -> Image {
        let mut images = self.subspaces().map(|own| own.image(element)).enumerate();
        let (index, mut image) =
            (images.find(|entry| entry.1 != Image::Own)).unwrap_or((0, Image::Own));
        if let Image::Rigid { body: number, .. } | Image::Modal { basis: number, .. } = &mut image {
            *number = interleaved(*number, index, self.0.len());
        }
        image
    }

    fn body(&self, body: u32) -> RigidBody {
        let (subspace, own) = self.owner_of(body);
        subspace.body(own)
    }

    fn modes(&self, basis: u32) -> Modes<'_> {
        let (subspace, own) = self.owner_of(basis);
        subspace.modes(own)
    }

    fn keeps(&self, first: u32, second: Option<u32>) -> bool {
        self.subspaces().all(|own| own.keeps(first, second))
    }

    fn weight(&self, first: u32, second: Option<u32>) -> f64 {
        // A subspace is asked for a weight only if it has made one of the sides modal.
        let is_asked = |own: &&dyn Subspace| {
            (second.into_iter().chain([first]))
                .any(|side| matches!(own.image(side), Image::Modal { .. }))
        };
        let asked = self.subspaces().filter(is_asked);
        asked.map(|own| own.weight(first, second)).product()
    }

    fn held_load(&self) -> f64 {
        self.subspaces().map(|own| own.held_load()).sum()
    }

    fn is_identity(&self) -> bool {
        self.subspaces().all(|own| own.is_identity())
    }
}

#[warn(clippy::missing_trait_methods)]
impl Reduction for Reductions {
    fn subspace(&self) -> &impl Subspace {
        self
    }

    fn refine(&mut self, world: &mut Seam) {
        self.in_turn(world, |member, seam| member.refine(seam));
    }

    fn predict(&mut self, world: &World) {
        self.0.iter_mut().for_each(|member| member.predict(world));
    }

    fn review(&mut self, world: &mut Seam) {
        // Once one reduction has freed particles, the solution is void and says nothing to the others.
        self.in_turn(world, |member, seam| {
            if !seam.has_freed {
                member.review(seam);
            }
        });
    }

    fn attachments(&self) -> Vec<Attachment> {
        let mut all = Vec::new();
        for (index, member) in self.0.iter().enumerate() {
            for mut attached in member.attachments() {
                attached.body = interleaved(attached.body, index, self.0.len());
                all.push(attached);
            }
        }
        all
    }

    fn coarsen(&mut self, world: &mut Seam) {
        self.in_turn(world, |member, seam| member.coarsen(seam));
    }

    fn unpark(&mut self, world: &mut Seam, elements: &[u32]) {
        self.in_turn(world, |member, seam| member.unpark(seam, elements));
    }

    fn territory(&self) -> Option<Region> {
        None
    }

    fn publish(&self, world: &mut World) {
        self.0.iter().for_each(|member| member.publish(world));
    }

    fn level(&self, world: &World) -> f64 {
        (self.0.iter()).fold(0.0, |sum, member| sum + member.level(world))
    }

    fn group_of(&self, element: u32) -> Option<u32> {
        let mut members = self.0.iter().enumerate();
        members.find_map(|(index, member)| {
            Some(interleaved(member.group_of(element)?, index, self.0.len()))
        })
    }

    fn frozen_contacts<'a>(&'a self, world: &'a World) -> Contacts<'a> {
        Box::new((self.0.iter()).flat_map(|member| member.frozen_contacts(world)))
    }

    /// The first reduction saves itself as it would alone. Each later one has a section of the state to itself.
    fn save(&self, state: &mut State) {
        state.put("reductions.count", &self.0.len());
        self.0.iter().take(1).for_each(|first| first.save(state));
        for (index, member) in self.0.iter().enumerate().skip(1) {
            let mut section = State::default();
            member.save(&mut section);
            state.put_section(&format!("reductions.{index}"), section);
        }
    }

    fn restore(&mut self, state: &State, world: &World) -> Result<(), StateError> {
        // Release 0.1.0 had at most one reduction, and saved no count.
        let count = (state.get_if_saved("reductions.count")?).unwrap_or(self.0.len().min(1));
        StateError::unless(count == self.0.len(), "reductions.count")?;
        for (index, member) in self.0.iter_mut().enumerate() {
            match index {
                0 => member.restore(state, world)?,
                _ => member.restore(&state.section(&format!("reductions.{index}")), world)?,
            }
        }
        // A reduction that saved too little would otherwise leave its particles parked for ever, as if they were not there.
        let mut parked =
            (world.particles.store.iter()).filter(|particle| particle.presence != Presence::Free);
        let are_known = parked.all(|particle| {
            let owner = self.0.get(usize::from(particle.owner));
            owner.is_some_and(|owner| owner.subspace().image(particle.element()) != Image::Own)
        });
        StateError::unless(are_known, "reductions.parked")
    }
}
