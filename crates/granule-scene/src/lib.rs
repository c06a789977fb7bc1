//! From a Granule scene file to a finished run.
