"""Which reader a hull's name or file goes to."""



from hydro_bem.geometry.parametric import BUILT_IN
from hydro_bem.geometry.waterline import Shape
from hydro_bem.io.atomic import PathLike, as_path
from hydro_bem.io.hulls import point_list
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.hulls.shipx import read_shipx
from hydro_bem.io.tables import read_table
from hydro_bem.io.text import read_text


def built_in_name(source: PathLike) -> str | None:
    """The built-in hull that `source` names, if any."""
    name = str(source).strip().lower()
    return name if name in BUILT_IN else None


def read_shape(source: PathLike, options: ReadOptions) -> Shape:
    if name := built_in_name(source):
        lines = BUILT_IN[name]()
        return lines.scaled(*[options.scale] * 3)
    path = as_path(source)
    if path.suffix.lower() == ".mgf":
        return read_shipx(str(source), read_text(source), options)
    return point_list.read_point_list(read_table(source), options)
