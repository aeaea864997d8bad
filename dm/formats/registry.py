"""`read` and `write`: choose the format, and put the file's name on every error."""

from collections.abc import Callable
from pathlib import Path

from dm import fields
from dm.errors import InputError
from dm.formats import cnf, dcmst, json_format, orlib_gap, pace, tsplib
from dm.formats.files import PathLike, naming, plain_name, read_text, write_text
from dm.formats.source import Source
from dm.instance import Instance, require_instance
from dm.treewidth.public import Decomposition, checked_tree

READERS: dict[str, Callable[[Source], list[Instance]]] = {
    "json": json_format.parse,
    "orlib-gap": orlib_gap.parse,
    "dcmst": dcmst.parse,
    "tsplib": tsplib.parse,
    "pace": pace.parse,
    "cnf": cnf.parse,
}
_WITHOUT_CAPACITIES = ("dcmst", "tsplib")
_SUFFIXES = {".json": "json", ".tsp": "tsplib", ".gr": "pace", ".cnf": "cnf"}


def read(
    path: PathLike,
    format: str | None = None,
    index: int = 0,
    *,
    degree: int | None = None,
    weight_seed: int = 0,
) -> Instance:
    """Read an instance. ``index`` counts from 0 in a file that holds several.

    The ``format`` has to be named unless the file shows it. ``degree`` bounds each vertex's edges
    in ``dcmst`` and ``tsplib``. ``weight_seed`` seeds the weights drawn for a ``pace`` graph.
    """
    return pick(read_all(path, format, degree=degree, weight_seed=weight_seed), index, path)


def read_all(
    path: PathLike, format: str | None = None, *, degree: int | None = None, weight_seed: int = 0
) -> list[Instance]:
    """Read every instance of a file. The arguments are those of `read`."""
    degree = None if degree is None else fields.count(degree, "degree")
    seed = fields.count(weight_seed, "the weight seed")
    with naming(path):
        text = read_text(path)
        format = fields.choice(format or _detect(path, text), "format", READERS)
        if degree is not None and format not in _WITHOUT_CAPACITIES:
            raise InputError(
                f"the format {format} has capacities of its own; a degree is for "
                + " and ".join(_WITHOUT_CAPACITIES)
            )
        return READERS[format](Source(text, plain_name(path), degree, seed))


def read_decomposition(path: PathLike, instance: Instance) -> Decomposition:
    """Read and validate a PACE ``.td`` file. Its vertex i is the instance's i-th, from 1."""
    require_instance(instance)
    with naming(path):
        found = Decomposition(*pace.parse_decomposition(read_text(path), instance.vertex_ids))
        checked_tree(instance, found)
    return found


def pick(instances: list[Instance], index: int, path: PathLike) -> Instance:
    """Return one of a file's instances."""
    index = fields.count(index, "index")
    if index >= len(instances):
        raise InputError(
            f"{path}: there is no index {index}; the file has {len(instances)} instance(s), "
            "counted from 0"
        )
    return instances[index]


def write(instance: Instance, path: PathLike) -> None:
    """Save an instance as JSON, whole or not at all. Reading it back gives an equal instance."""
    require_instance(instance)
    with naming(path):
        if Path(path).suffix.lower() != ".json":
            raise InputError("instances are saved as JSON, so the name must end in .json")
        write_text(path, json_format.render(instance))


def _detect(path: PathLike, text: str) -> str:
    if (suffix := Path(plain_name(path)).suffix.lower()) in _SUFFIXES:
        return _SUFFIXES[suffix]
    if text.lstrip().startswith("{"):
        return "json"
    raise InputError(f"cannot tell the format; name one of {', '.join(READERS)} (--format)")
