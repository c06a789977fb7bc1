//! Materials, the contact laws that follow from mixing them, pair potentials, and the memory of contacts between steps.
//!
//! ```
//! use granule_contact::{Material, MaterialTable, Stiffness};
//!
//! let mut ore = Material::new(Stiffness::Linear(3000.0));
//! ore.density = Some(3700.0);
//! ore.friction = 0.9;
//! let mut steel = Material::new(Stiffness::Linear(6000.0));
//! steel.friction = 0.4;
//!
//! let table = MaterialTable::new(vec![ore, steel], &[])?;
//! let law = table.law(0, 1);
//! assert_eq!(law.friction, 0.4);
//! assert!((law.spring.force(1e-3, 0.005) - 4.0).abs() < 1e-12);
//! # Ok::<(), granule_contact::MaterialError>(())
//! ```

mod adhesion;
mod law;
mod material;
mod network;
mod potential;
mod row;
mod table;

pub use adhesion::{Adhesion, Bond};
pub use law::{ContactLaw, Spring};
pub use material::{Material, MaterialError, PairOverride, Stiffness};
pub use network::Network;
pub use potential::{Potential, PotentialError};
pub use row::{ContactRow, Integrator, NormalLaw, StepConditions};
pub use table::MaterialTable;
