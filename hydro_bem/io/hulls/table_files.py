"""Which kind of hull a table holds."""

from hydro_bem.geometry.lines import Lines
from hydro_bem.io.hulls.lewis_table import is_lewis_table, read_lewis_table
from hydro_bem.io.hulls.offset_table import read_offset_table
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.hulls.point_list import is_point_list, read_point_list
from hydro_bem.io.text.tables import read_table

_TEXT = (".csv", ".tsv", ".tab", ".prn", ".xyz", ".txt", ".dat", "")
TABLE_SUFFIXES = (*_TEXT, ".xlsx", ".xlsm", ".xls", ".ods")


def read_table_hull(name: str, options: ReadOptions) -> Lines:
    """Lewis curves, a list of points or a table of offsets."""
    table = read_table(name, sheet=options.sheet).with_feet()
    if is_lewis_table(table):
        unused = ("beam", "design_draft", "waterline_spacing", "up")
        options.refuse(table.name, "Lewis sections", *unused)
        return options.turned(read_lewis_table(table, options))
    if is_point_list(table):
        options.refuse(table.name, "a list of points", "mirror", "stations")
        return read_point_list(table, options)
    return options.turned(read_offset_table(table, options))
