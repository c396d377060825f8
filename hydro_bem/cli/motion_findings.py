"""All that `hydro-bem motions` found, for the terminal and for the report."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hydro_bem.cli import motion_tables, printing, sea_tables
from hydro_bem.constants import MODES
from hydro_bem.geometry.hydrostatics import hydrostatics
from hydro_bem.options.seas import Study
from hydro_bem.seakeeping import Response
from hydro_bem.seakeeping.limits import Operability
from hydro_bem.seakeeping.measures import doubt_points
from hydro_bem.seakeeping.resonance import NaturalPeriods
from hydro_bem.seakeeping.roll_settings import RollCoefficients
from hydro_bem.seakeeping.statistics import SeaStatistics, natural_periods

Facts = list[tuple[str, str]]

# Up to this many speeds and headings together, each gets a table of its own.
_MOST_TABLES = 4
_PLACE = "x {:z.4g}, y {:z.4g}, z {:z.4g} m"


@dataclass(frozen=True)
class Findings:
    """The last two say whether the user gave the height of G, and the theory."""

    result: Response
    study: Study
    periods: NaturalPeriods
    statistics: SeaStatistics | None
    operability: Operability | None
    height_given: bool
    theory_given: bool

    @classmethod
    def of(
        cls, result: Response, study: Study, height_given: bool, theory_given: bool
    ) -> Self:
        """Compute what follows from the motions."""
        if not study.seas:
            doubt_points(study.points, result.hull)
        in_seas = study.statistics(result), study.operability(result)
        periods = natural_periods(result)
        return cls(result, study, periods, *in_seas, height_given, theory_given)

    def summary(self) -> Facts:
        """What was computed."""
        hull = self.result.hull
        size = f"L {hull.length:.5g} m, B {hull.beam:.4g} m, T {hull.draft:.4g} m"
        periods = [
            f"{mode} {period:.3g} s"
            for mode, period in zip(MODES, self.periods.period, strict=True)
            if period < np.inf
        ]
        return [
            ("Hull", f"{hull.name}: {size}"),
            *self.loading(),
            (
                "Natural periods",
                ", ".join([*periods, "at rest"]) if periods else "none",
            ),
            *self.settings(),
        ]

    def loading(self) -> Facts:
        """The mass, and what damps its roll."""
        hull, mass = self.result.hull, self.result.mass
        height = mass.center[2]
        gm = hydrostatics(hull).transverse_metacenter - height
        heights = f"{gm:.4g} m, with KG {height - hull.baseline:.4g} m"
        return [
            ("Mass", f"{mass.mass:.6g} kg at " + _PLACE.format(*mass.center.round(6))),
            (
                "GM",
                heights + "; assumed, so give --gm or --kg" * (not self.height_given),
            ),
            ("Gyradii", "{:.4g}, {:.4g}, {:.4g} m".format(*mass.gyradii)),
            ("Roll damping", self._roll_damping()),
        ]

    def settings(self) -> Facts:
        """The theory, the axes, the sea and the points."""
        result, study = self.result, self.study
        theory = result.theory + ", with transom terms" * result.transom
        depth = f"{result.water_depth:g} m " * (result.water_depth < np.inf)
        facts = [
            ("Theory", theory + ", chosen for this hull" * (not self.theory_given)),
            ("Water", f"{depth}deep, {result.rho:g} kg/m³"),
            ("Origin", _PLACE.format(*result.origin.round(6))),
        ]
        facts += [
            (f"Point {n}", _PLACE.format(*one)) for n, one in study.points.items()
        ]
        if study.points:
            felt = (
                "with gravity along the tilting deck, as a sensor on board reads them"
            )
            bare = "of the point itself, without gravity along the tilting deck"
            facts.append(("Accelerations", felt if study.exposure.gravity else bare))
        if sea := study.sea:
            facts.append(("Sea", f"{sea.label}; Tz {sea.zero_crossing_period:.4g} s"))
        if summed := self.statistics or self.operability:
            facts.append(("Cut-off", f"waves up to {summed.cutoff:.3g} rad/s count"))
        return facts

    def print_tables(self, *, every_frequency: bool) -> None:
        """A table for each speed and heading if they are few, else one row for each."""
        result, study = self.result, self.study
        tables: list[motion_tables.Table] = []
        few = result.speed.size * result.heading.size <= _MOST_TABLES
        if every_frequency or (few and not study.seas):
            tables += motion_tables.raos(result, study)
        elif not study.seas:
            tables.append(motion_tables.peaks(result, study))
        if self.statistics:
            tables += sea_tables.events(self.statistics)
            tables.append(sea_tables.amplitudes(self.statistics))
        if self.operability:
            tables.append(sea_tables.operability(self.operability))
        for table in tables:
            printing.table(table.columns, title=table.title, keys=table.keys)
        for note in dict.fromkeys(note for table in tables for note in table.notes):
            printing.say(note)

    def _roll_damping(self) -> str:
        result, choice = self.result, self.result.roll_damping
        parts = []
        if linear := result.extra_damping[3, 3]:
            parts.append(f"{linear:.4g} N m s beyond the waves'")
        if isinstance(choice, RollCoefficients):
            parts.append(f"{choice.linear:.4g} N m s and {choice.quadratic:.4g} N m s²")
        elif isinstance(choice, str):
            parts.append(choice)
        if keel := result.bilge_keel:
            parts.append(f"bilge keels {keel.span:g} m by {keel.length:g} m")
        if result.viscous_damping is not None:
            waves = (
                "the sea"
                if result.sea
                else f"{result.wave_amplitude:g} m of wave amplitude"
            )
            parts.append(f"RAOs linearised for {waves}")
        return (
            "; ".join(parts)
            or "by waves alone, which is too little; see --roll-damping"
        )
