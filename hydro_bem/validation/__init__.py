"""How far to trust the results: built-in cases, and a table of the user's own."""

from hydro_bem.validation.case import Case, Comparison
from hydro_bem.validation.comparison import compare
from hydro_bem.validation.result import Report
from hydro_bem.validation.suite import validate

__all__ = ["Case", "Comparison", "Report", "compare", "validate"]
