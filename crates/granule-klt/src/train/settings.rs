//! How to reduce a body.

/// Which particles are reduced to modes. The particles of supports never are.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Cluster {
    /// The particles that keep their nearest neighbours, and whose nearest neighbours keep theirs.
    #[default]
    Intact,
    /// The particles whose mean kinetic energy is at most this many times the mean of all (`μ` in Eq. 27).
    Kinetic(f64),
    /// Like `Kinetic`, for the size of the change of a particle's potential energy from rest.
    Potential(f64),
    /// Like `Kinetic`, for the sum of the kinetic energy and that change of potential energy.
    Total(f64),
    /// The particles with these indices.
    Particles(Vec<u32>),
}

/// How many modes each piece keeps.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ModeCount {
    /// More and more modes are tried, until the hybrid repeats each run of training with at most this rms error over
    /// the rms displacement, or until more would gain little or save no time. The default is 1.5%.
    Error(f64),
    /// This many modes, or all that the piece has.
    Count(usize),
    /// The fewest modes whose eigenvalues make up this share of the sum.
    Share(f64),
}

impl Default for ModeCount {
    fn default() -> Self {
        Self::Error(0.015)
    }
}

/// What stands in for the pairs inside a piece.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClusterForce {
    /// A few of the pairs, weighted to do the work of all.
    #[default]
    Sample,
    /// The pairs' stiffness at rest (Eq. 29).
    Linear,
    /// The Taylor series of the pairs' force, to the third order (section 4.6).
    Polynomial,
    /// Nothing stands in: every pair is evaluated, which saves no time in a step.
    EveryPair,
}

/// How to reduce a body.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Training {
    /// Which particles are reduced.
    pub cluster: Cluster,
    /// How many modes each piece keeps.
    pub modes: ModeCount,
    /// What stands in for the pairs inside a piece.
    pub force: ClusterForce,
}
