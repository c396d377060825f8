"""The old place of `solve_oblique`."""

from hydro_bem.sections.oblique.solve import solve_oblique as solve_oblique
