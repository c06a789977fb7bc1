//! The nonsmooth discrete element time step, with walls, sources and sinks.
