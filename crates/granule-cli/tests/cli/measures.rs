//! Measures that a scene declares.
