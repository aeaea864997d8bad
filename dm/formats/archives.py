"""Compressed files, known by their first bytes."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from typing import IO, Any

from dm.errors import InputError

SUFFIXES = (".gz", ".xz", ".bz2", ".zip")
# The part of a file read so far may expand this many times, or to this size.
_MOST_RATIO, _ALWAYS_ALLOWED = 200, 32 * 10**6


def _only_member(file: IO[bytes]) -> IO[bytes]:
    archive = zipfile.ZipFile(file)
    names = [name for name in archive.namelist() if name[-1:] != "/" and "__MACOSX/" not in name]
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise InputError("this is a spreadsheet or other document; save it as CSV")
    if len(names) != 1:
        raise InputError(f"the archive holds {len(names)} files, not one; unpack it")
    return archive.open(names[0])


_OPENERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\0": lzma.open,
    b"PK\3\4": _only_member,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}


def unpacked(data: bytes) -> bytes:
    """Return the content of a compressed file, and anything else as it is."""
    opener = next((opener for mark, opener in _OPENERS.items() if data.startswith(mark)), None)
    if opener is None:
        return data
    packed, content = io.BytesIO(data), bytearray()
    try:
        with opener(packed) as file:
            while block := file.read(2**20):
                content += block
                if len(content) > max(_ALWAYS_ALLOWED, _MOST_RATIO * packed.tell()):
                    raise InputError(
                        f"it expands more than {_MOST_RATIO} times; if that is right, unpack it"
                    )
    except InputError:
        raise
    except (
        EOFError,
        OSError,
        ValueError,
        RuntimeError,
        lzma.LZMAError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise InputError(f"the compressed file is damaged or cut short ({error})") from None
    return bytes(content)
