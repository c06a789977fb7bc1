//! The mistakes that `granule check` catches, and the limits.
