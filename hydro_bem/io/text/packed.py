"""Open a file of results, ours or another code's."""

import gzip
import io
import struct
import zlib

from hydro_bem.errors import HydroBemError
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

_GZIP_MARK = b"\x1f\x8b"
_CHUNK = 2**24


def read_unpacked(path: PathLike, limit: int = MAX_BYTES) -> bytes:
    """The content of a file, unpacked if gzip packed it."""
    data = read_bytes(path, limit)
    if not data.startswith(_GZIP_MARK):
        return data
    chunks: list[bytes] = []
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            while stream.tell() <= limit:
                if not (chunk := stream.read(_CHUNK)):
                    return b"".join(chunks)
                chunks.append(chunk)
    except (OSError, EOFError, zlib.error) as error:
        raise HydroBemError(
            f"{path}: the archive is damaged or cut short ({error}); copy it again"
        ) from error
    raise HydroBemError(
        f"{path}: unpacked, it passes the limit of {limit / 1e6:.0f} MB; "
        "split the speeds or frequencies over several files"
    )
