//! How to reduce a body.

/// Which particles are reduced. Those of supports never are.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Cluster {
    /// Those that keep their nearest neighbours, and whose nearest neighbours keep theirs.
    #[default]
    Intact,
    /// Those whose mean kinetic energy is at most this many times the mean of all (Eq. 27, where it is `μ`).
    Kinetic(f64),
    /// The same for the size of the change of their potential energy from rest.
    Potential(f64),
    /// The same for the sum of the two.
    Total(f64),
    /// Those with these indices.
    Particles(Vec<u32>),
}

/// How many modes each piece keeps.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ModeCount {
    /// More and more are tried until the hybrid repeats each run of training with at most this rms error over the rms
    /// displacement, or until more gain little or would save no time. The default is 1.5%.
    Error(f64),
    /// This many, or all that the piece has.
    Count(usize),
    /// The fewest whose eigenvalues make up this share of the sum.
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
    /// A few of them, weighted to do the work of all.
    #[default]
    Sample,
    /// Their stiffness at rest (Eq. 29).
    Linear,
    /// Their force's Taylor series to the third order (section 4.6).
    Polynomial,
    /// Nothing: all are evaluated, which saves no time in a step.
    EveryPair,
}

/// How to reduce a body.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Training {
    /// Which particles.
    pub cluster: Cluster,
    /// To how many modes.
    pub modes: ModeCount,
    /// With what force.
    pub force: ClusterForce,
}
