"""Granule, a fast discrete element simulator for ore, gravel, grain and powder. All units are SI.

>>> import granule_dem as granule
>>> sim = granule.Simulation("collapse", set={"particles.0.count": 200})
>>> sim.advance(0.1)
>>> sim.particles.position.shape
(200, 3)
"""

from ._commands import Model, assess, compare, example, pack, run, shear, sweep, train, verify
from ._errors import BusyError, GranuleError, GranuleWarning, InputError, NotFoundError, RunError
from ._native import VERSION as __version__
from ._parts import Body, Controls, Joint, Parts
from ._readings import Contacts, Energy, Fields, Particles
from ._run import Frames, Run
from ._simulation import Simulation
from ._table import Table

__all__ = [
    "Body",
    "BusyError",
    "Contacts",
    "Controls",
    "Energy",
    "Fields",
    "Frames",
    "GranuleError",
    "GranuleWarning",
    "InputError",
    "Joint",
    "Model",
    "NotFoundError",
    "Particles",
    "Parts",
    "Run",
    "RunError",
    "Simulation",
    "Table",
    "__version__",
    "assess",
    "compare",
    "example",
    "pack",
    "run",
    "shear",
    "sweep",
    "train",
    "verify",
]

# Tracebacks, help and pickles then name each item by its public path, which outlasts the private modules.
for _name in __all__:
    if callable(_item := globals()[_name]):
        _item.__module__ = __name__
