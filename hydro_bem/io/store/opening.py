"""Open a file of results, ours or another code's."""

import struct

from hydro_bem.io.atomic import PathLike
from hydro_bem.io.text.decoding import read_bytes

MAX_BYTES = 8_000_000_000
NETCDF_MARK, HDF5_MARK = b"CDF", b"\x89HDF"
# What a parser raises on meeting bytes that it did not expect.
DAMAGE = (
    ArithmeticError,
    AttributeError,
    LookupError,
    MemoryError,
    RecursionError,
    TypeError,
    ValueError,
    struct.error,
)


def read_results(path: PathLike) -> bytes:
    """The content of a file of results."""
    return read_bytes(path, MAX_BYTES)
