"""Moved: import from `hydro_bem.io.formats` and `hydro_bem.io.store.files`."""

from hydro_bem.io.formats import check_output, save
from hydro_bem.io.store.files import load, to_xarray

__all__ = ["check_output", "load", "save", "to_xarray"]
