"""`read` and `write`: choose the format, and put the file's name on every error."""

from collections.abc import Callable
from pathlib import Path

from dm import fields
from dm.errors import InputError
from dm.formats import json_format, orlib_gap
from dm.formats.files import PathLike, naming, read_text, write_text
from dm.instance import Instance, require_instance

READERS: dict[str, Callable[[str], list[Instance]]] = {
    "json": json_format.parse,
    "orlib-gap": orlib_gap.parse,
}


def read(path: PathLike, format: str | None = None, index: int = 0) -> Instance:
    """Read an instance. ``index`` counts from 0 in a file that holds several.

    JSON is recognised by itself. Any other ``format`` has to be named.
    """
    index = fields.count(index, "index")
    instances = read_all(path, format)
    if index >= len(instances):
        raise InputError(
            f"{path}: there is no index {index}; the file has {len(instances)} instance(s), "
            "counted from 0"
        )
    return instances[index]


def read_all(path: PathLike, format: str | None = None) -> list[Instance]:
    """Read every instance of a file."""
    with naming(path):
        text = read_text(path)
        return READERS[fields.choice(format or _detect(path, text), "format", READERS)](text)


def write(instance: Instance, path: PathLike) -> None:
    """Save an instance as JSON, whole or not at all. Reading it back gives an equal instance."""
    require_instance(instance)
    with naming(path):
        if Path(path).suffix.lower() != ".json":
            raise InputError("instances are saved as JSON, so the name must end in .json")
        write_text(path, json_format.render(instance))


def _detect(path: PathLike, text: str) -> str:
    if Path(path).suffix.lower() == ".json" or text.lstrip().startswith("{"):
        return "json"
    raise InputError(f"cannot tell the format; name one of {', '.join(READERS)} (--format)")
