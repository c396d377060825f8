"""Files as bytes and as text, whatever their packing, encoding and line ends."""

import codecs
import gzip
import re
import zlib
from pathlib import Path

from hydro_bem.errors import HydroBemError
from hydro_bem.io.atomic import PathLike, as_path

MAX_TEXT_BYTES = 100_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def check_readable(path: PathLike, limit: int) -> Path:
    """Return the path of a file that holds from one to `limit` bytes."""
    file = as_path(path)
    try:
        if not file.exists():
            fault = "there is no such file; check the name and the folder"
        elif not file.is_file():
            fault = "this is a folder or a device; give the name of a file"
        elif (size := file.stat().st_size) > limit:
            fault = (
                f"the file holds {size / 1e6:.0f} MB, past the limit of "
                f"{limit / 1e6:.0f} MB; export it with fewer points"
            )
        elif size == 0:
            fault = "the file is empty; export it again"
        else:
            return file
    except OSError as error:
        fault = f"{error.strerror or error}; check the name"
    raise HydroBemError(f"{path}: {fault}")


def read_bytes(
    path: PathLike, limit: int = MAX_TEXT_BYTES, *, first: int = -1
) -> bytes:
    """A file's content, unpacked, of at most `limit` bytes; or its `first` bytes."""
    try:
        with check_readable(path, limit).open("rb") as file:
            packed = file.peek(2).startswith(b"\x1f\x8b")
            stream = gzip.GzipFile(fileobj=file) if packed else file
            # Seeking keeps nothing, so the size is known before memory is taken.
            if packed and first < 0 and stream.seek(limit + 1) > limit:
                raise HydroBemError(
                    f"{path}: unpacked, it passes the limit of {limit / 1e6:.0f} MB; "
                    "split it over several files"
                )
            stream.seek(0)
            return stream.read(first)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        fault = f"the archive is damaged or cut short ({error}); copy it again"
    except OSError as error:
        fault = f"{error.strerror or error}; check that the file may be read"
    raise HydroBemError(f"{path}: {fault}")


def read_text(path: PathLike, limit: int = MAX_TEXT_BYTES) -> str:
    """The text of a file, with \\n for every line end."""
    return decode(read_bytes(path, limit), str(path))


def decode(data: bytes, name: str) -> str:
    """Decode by the byte-order mark, else as UTF-8, else as the Western code page.

    Digits and separators are the same in all legacy code pages, so a wrong guess can
    spoil only a label.
    """
    encoding = next((code for mark, code in _MARKS if data.startswith(mark)), "utf-8")
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if encoding == "utf-8" and abs(even - odd) > len(data[:400]) / 4:
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252" if encoding == "utf-8" else encoding, "replace")
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    # A title of fixed width may be padded with NULs; binary files are full of them.
    if "\0" in text[:400] and "\n" in text[:400]:
        text = text[:400].replace("\0", "") + text[400:]
    if "\0" in text:
        raise HydroBemError(
            f"{name}: this is not a text file; check that its suffix fits its format"
        )
    return re.sub("\r+\n?", "\n", text) if "\r" in text else text
