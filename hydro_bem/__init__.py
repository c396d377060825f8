"""Added mass, damping and motions of ships at forward speed, by strip theory.

The names that `__init__.pyi` lists are imported on first use, so that the command line
starts without numba.
"""

import lazy_loader

__version__ = "0.2.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
