"""The report as one HTML page, with no script and nothing to fetch."""

import base64
import io
from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby

from hydro_bem import __version__
from hydro_bem.io.atomic import PathLike, atomic_path
from hydro_bem.threads import Progress
from hydro_bem.validation import summary
from hydro_bem.validation.pictures import plot_comparisons
from hydro_bem.validation.result import Case, Comparison, Report
from hydro_bem.validation.symbols import RADIATION

FORMAT_VERSION = 1

_KINDS = ((True, summary.VERIFICATION), (False, summary.VALIDATION))
# A third of the size of SVG or PNG.
_WEBP = {"lossless": True, "method": 1, "quality": 30}
_FOLDED = "<details><summary>Curves</summary>{}</details>"
_HEAD = f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="hydro-bem {__version__}">
<meta name="format-version" content="{FORMAT_VERSION}">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">"""
_STYLE = """<style>
body { font: 16px/1.45 system-ui, sans-serif; color: #1b1b1b; background: white;
  max-width: 72rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
p { max-width: 50rem }
h2 { margin-top: 2.5rem; border-bottom: 2px solid #0072b2 }
h3 { margin: 2.2rem 0 0.4rem }
summary { color: #0072b2; cursor: pointer }
h4 { margin-bottom: 0 }
.table { overflow-x: auto }
table { border-collapse: collapse; font-size: 0.9rem; white-space: nowrap }
th, td { padding: 0.15rem 0.7rem; text-align: left }
th { border-bottom: 1px solid #555 }
tr.first td { border-top: 1px solid #ddd }
.number { text-align: right; font-variant-numeric: tabular-nums }
.failed { color: #b00020; font-weight: bold }
.findings { border-left: 4px solid #0072b2; padding: 0.1rem 1rem; background: #f1f6fa }
img { max-width: 100%; height: auto; display: block; margin-top: 0.8rem }
</style>"""


def write_page(
    report: Report, path: PathLike, progress: Progress | None = None
) -> None:
    """Write the page, whole or not at all."""
    title = escape(report.title)
    head = [_HEAD, f"<title>{title}</title>", _STYLE, f"</head><body><h1>{title}</h1>"]
    foot = f"<hr><p>Computed by hydro-bem {__version__}.</p></body></html>\n"
    text = "\n".join([*head, *_body(report, progress), foot])
    with atomic_path(path) as temporary:
        temporary.write_text(text, encoding="utf-8", errors="replace")


def _body(report: Report, progress: Progress | None) -> Iterator[str]:
    if report.findings:
        failed = (f'<p class="failed">{escape(one)}</p>' for one in report.failures)
        lines = [*map(_paragraph, report.findings), *failed]
        yield f'<div class="findings">{"".join(lines)}</div>'
    if len(report.cases) > 1:
        yield from _contents(report)
    for verifies, (heading, meaning) in _KINDS:
        cases = {n: c for n, c in report.cases.items() if c.verifies == verifies}
        if cases:
            yield f"<h2>{escape(heading)}</h2>{_paragraph(meaning)}"
            if verifies:
                yield _table(summary.verification_grid(cases.values()))
        for name, case in cases.items():
            yield from _case(name, case)
            if progress:
                progress([*report.cases].index(name) + 1, len(report.cases))


def _contents(report: Report) -> Iterator[str]:
    for verifies, (heading, _) in _KINDS:
        links = [
            f'<a href="#{escape(name)}">{escape(case.title)}</a>'
            for name, case in report.cases.items()
            if case.verifies == verifies
        ]
        yield f"<p><b>{escape(heading)}</b><br>{' · '.join(links)}</p>"


def _case(name: str, case: Case) -> Iterator[str]:
    yield f'<h3 id="{escape(name)}">{escape(case.title)}</h3>'
    yield _paragraph(f"{case.method} {case.rule}")
    if not case.verifies:
        yield _table(summary.error_grid(case))
        if any({*one.condition.tolist()} - {*one.drawn} for one in case.comparisons):
            yield _paragraph(
                "The pictures show only some of the speeds and headings. Choose others "
                "with --froude and --heading."
            )
    for subject, group in groupby(case.comparisons, lambda one: one.subject):
        if subject:
            yield f"<h4>{escape(subject)}</h4>"
        # Coefficients have no heading, so they get a picture apart from the waves.
        for _, chosen in groupby(group, lambda one: one.quantity in RADIATION):
            yield _picture([*chosen], f"{case.title} {subject}")


def _paragraph(text: str) -> str:
    return f"<p>{escape(text.strip())}</p>"


def _table(grid: summary.Grid) -> str:
    columns = zip(*grid.rows, strict=True)
    numeric = [not all(isinstance(cell, str) for cell in column) for column in columns]

    def line(tag: str, cells: Sequence[object]) -> str:
        parts = []
        for cell, number in zip(cells, numeric, strict=True):
            kind = "failed" if cell == "FAILED" else "number" if number else "text"
            text = f"{cell:{grid.format}}" if isinstance(cell, float) else cell
            shown = "–" if text is None else escape(str(text))
            parts.append(f'<{tag} class="{kind}">{shown}</{tag}>')
        return f"<tr{' class=first' * bool(cells[0])}>{''.join(parts)}</tr>"

    rows = [line("th", grid.headings), *(line("td", row) for row in grid.rows)]
    return "\n".join(['<div class="table"><table>', *rows, "</table></div>"])


def _picture(comparisons: Sequence[Comparison], description: str) -> str:
    if not any(one.drawn for one in comparisons):
        return ""
    stream = io.BytesIO()
    plot_comparisons(comparisons).savefig(
        stream, format="webp", dpi=100, pil_kwargs=_WEBP
    )
    data = base64.b64encode(stream.getvalue()).decode()
    image = f'<img alt="{escape(description)}" src="data:image/webp;base64,{data}">'
    # Curves that lie on their points need not take the reader's time.
    folded = all(one.tolerance is not None and one.passed for one in comparisons)
    return _FOLDED.format(image) if folded else image
