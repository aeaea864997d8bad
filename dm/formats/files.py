"""The one place where files become text, and text becomes files."""

import codecs
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dm.errors import InputError
from dm.formats.archives import SUFFIXES, unpacked

PathLike = str | os.PathLike[str]

# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Turn whatever is wrong with a file into an `InputError` that begins with its name."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None


def plain_name(path: PathLike) -> str:
    """Return a file's name as it would be without compression."""
    return Path(path).stem if Path(path).suffix.lower() in SUFFIXES else Path(path).name


def read_text(path: PathLike) -> str:
    """Return a file's text, with every line ending in a line feed."""
    data = unpacked(Path(path).read_bytes())
    marked = (name for mark, name in _MARKS.items() if data.startswith(mark))
    encoding = next(marked, "utf-8-sig")
    if encoding == "utf-8-sig" and data[:2].count(0) == 1:  # UTF-16 that lacks its mark
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: this is not Unicode text; save the file as UTF-8") from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def write_text(path: PathLike, text: str) -> None:
    """Write a file whole or not at all."""
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or device stays what it is
        Path(path).write_text(text, encoding="utf-8")
        return
    target = Path(path).resolve()
    scratch = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        scratch.write_text(text, encoding="utf-8", newline="\n")
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)
