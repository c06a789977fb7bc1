"""The copies that reading a simulation gives. Changing one does not change the simulation, and no step changes one."""

from dataclasses import dataclass

import numpy as np

from ._arguments import Integers, Reals

# Until a large block has been freed, glibc hands the memory of each copy back to the system, and the next must fault it in
# again. That adds a tenth to a step. This block is never touched, and is just below the 32 MiB up to which glibc adapts.
np.empty(31 * 2**20, np.uint8)


@dataclass(frozen=True, eq=False, repr=False)
class Particles:
    """The particles at one moment, a row for each, in order of id.

    Attributes:
        id: Ids count from 0 in order of creation, and are never used again.
        position: The centres, in m, of shape (n, 3).
        velocity: In m/s, of shape (n, 3).
        spin: In rad/s, of shape (n, 3).
        diameter: In m.
        mass: In kg. The spheres of a clump share its mass.
        material: The index in `Simulation.materials`.
        clump: The id of the first sphere of the particle's clump, or -1.
        aggregate: The number of the group that a reduction moves it with, or -1.
    """

    id: Integers
    position: Reals
    velocity: Reals
    spin: Reals
    diameter: Reals
    mass: Reals
    material: Integers
    clump: Integers
    aggregate: Integers

    def __len__(self) -> int:
        return len(self.id)

    def __repr__(self) -> str:
        return f"<{len(self)} particles: {', '.join(vars(self))}>"


@dataclass(frozen=True, eq=False, repr=False)
class Contacts:
    """The contacts of particles that carried a load in the last step, those inside rigid aggregates included.

    Attributes:
        first: The id of the particle that `force` acts on.
        second: The id of the other particle, or -1 at a body.
        body: The body's index in `list(Simulation.bodies)`, or -1 between particles.
        point: Where they touch, in m, of shape (n, 3). Across a periodic face it is beside `first`.
        normal: The unit vector from there to the centre of `first`, of shape (n, 3).
        force: The mean force of the last step, impacts included, in N, of shape (n, 3).
    """

    first: Integers
    second: Integers
    body: Integers
    point: Reals
    normal: Reals
    force: Reals

    def __len__(self) -> int:
        return len(self.first)

    def __repr__(self) -> str:
        return f"<{len(self)} contacts: {', '.join(vars(self))}>"


@dataclass(frozen=True, eq=False, repr=False)
class Fields:
    """Coarse-grained fields at one moment. The first three axes of each array are x, y and z.

    Attributes:
        position: The middle of each voxel, in m.
        density: In kg/m³.
        velocity: Momentum over mass, in m/s. It is 0 in an empty voxel.
        temperature: The mean square of the particles' departures from that velocity, in m²/s².
        stress: Contact and kinetic stress, in Pa, positive in compression, as a 3 by 3 matrix for each voxel.
    """

    position: Reals
    density: Reals
    velocity: Reals
    temperature: Reals
    stress: Reals

    def __repr__(self) -> str:
        return f"<fields on {self.density.shape} voxels: {', '.join(vars(self))}>"


@dataclass(frozen=True)
class Energy:
    """The energy ledger of the particles and free bodies, in J.

    A lone elastic body has only the first two, with the potential energy counted from its state of rest. The rest are NaN.

    Attributes:
        kinetic: Spin included.
        potential: Of weight, from the origin, and of springs and bonds.
        work_in: What drives and outside forces have done, and what new particles brought less what left.
        dissipated: What contacts have taken.
        error: The energy gained since the start that the others do not explain.
    """

    kinetic: float
    potential: float
    work_in: float
    dissipated: float
    error: float
