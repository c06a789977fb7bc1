//! Shapes, poses, meshes and neighbour search for granular simulation.
