//! Particle, mesh and ParaView file formats.
