"""WAMIT's panels, .gdf: z = 0 in the waterline."""

from hydro_bem.errors import warn
from hydro_bem.geometry.triangles import mirrored
from hydro_bem.geometry.waterline import Shape
from hydro_bem.io.hulls.faces import MAX_PANELS, as_mesh, mesh_text, split
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.hulls.records import Records


def read_gdf(name: str, options: ReadOptions) -> Shape:
    """A low-order file."""
    text = mesh_text(name)
    records = Records(name, text)
    records.line = _after_title(records)
    gravity = records.numbers(2, "ULEN and GRAV")[1]
    if abs(gravity - 32.2) < 0.2 and options.units is None and options.scale == 1:
        warn(f"{name}: GRAV is {gravity:g}, which suggests feet; if so give units ft")
    flags = records.numbers(2, "ISX and ISY")
    records.more()
    higher_order = records.leading_numbers(records.line) == 2
    words = records.next_words("the count of panels")
    if higher_order and (
        records.number(words[1], "IGDEF")
        or "IGDEF" in text[:2000].split("\n", 1)[1].upper()
    ):
        raise records.error(
            "NPATCH and IGDEF mark a higher-order file, which holds no panels; have "
            "WAMIT write its low-order version (ILOWGDF), and give that"
        )
    count = records.count(words[0], "the count of panels", MAX_PANELS)
    panels = records.rest(12 * count, f"the corners of {count} panels")
    axes = "".join(axis for axis, flag in zip("xy", flags, strict=True) if flag > 0)
    corners = mirrored(split(name, panels.reshape(-1, 4, 3)), axes)
    return as_mesh(name, corners, options, draft=0.0)


def _after_title(records: Records) -> int:
    """The title is one line, which may be blank, but editors add to it."""
    for index in range(1, min(len(records.lines), 10)):
        if records.leading_numbers(index) >= 2:
            return index
    return 1
