"""The old place of the solver's settings."""

from hydro_bem.settings import METHODS as METHODS
from hydro_bem.settings import _tolerance

tolerance_of = _tolerance
