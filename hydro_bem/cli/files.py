"""The files that a command writes: checked before the work, and named after it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from hydro_bem.cli import options, printing
from hydro_bem.plots import save_figure

if TYPE_CHECKING:
    from hydro_bem.results import Result


class Files(NamedTuple):
    """What --output and --plot name. `how` holds keywords of `save`."""

    outputs: tuple[Path, ...]
    plot: Path | None

    def check(self, kind: str, source: str | Path | None, **how: Any) -> None:
        """Refuse a file that is the `source`, or cannot hold a result of this kind."""
        from hydro_bem.io.formats import check_output

        options.protect_input(source or "", *self.outputs, self.plot)
        for output in self.outputs:
            check_output(output, kind, **how)

    @contextmanager
    def written(self, result: "Result", draw: Callable, **how: Any) -> Iterator[None]:
        """Write before the tables inside, since a pager may close the pipe on those."""
        from hydro_bem.io.formats import save

        paths = [path for name in self.outputs for path in save(result, name, **how)]
        if self.plot:
            save_figure(draw(), self.plot)
        yield
        printing.written(*paths, self.plot)


def files(command: options.Function) -> options.Function:
    """--output and --plot, as the argument `files`."""

    @options.outputs
    @options.plot
    @wraps(command)
    def merged(*arguments: Any, outputs: Any, plot: Any, **named: Any) -> Any:
        return command(*arguments, files=Files(outputs, plot), **named)

    return merged
