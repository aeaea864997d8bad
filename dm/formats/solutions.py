"""Solution files: JSON with all the fields, or CSV with the chosen edges."""

from typing import Any

from dm.errors import InputError
from dm.exchange.tables import edge_columns
from dm.formats import csv_format, json_format
from dm.formats.detection import by_name
from dm.formats.files import PathLike, naming, read_text, require_writable, write_text
from dm.formats.sheets import render_sheet
from dm.instance import Instance


def require_solution_file(path: PathLike) -> None:
    """Raise what `write_solution` would, before there is a solution to lose."""
    if by_name(path) not in ("json", "csv"):
        raise InputError(f"{path}: the name must end in .json or .csv")
    require_writable(path)


def write_solution(instance: Instance, solution: dict[str, Any], path: PathLike) -> None:
    """Save a solution whole or not at all."""
    with naming(path):
        if by_name(path) == "json":
            text = json_format.dumps(solution) + "\n"
        else:
            edges = instance._edges.find_all(solution["selected"], "selected")
            text = render_sheet(csv_format.as_text(edge_columns(instance, edges)))
        write_text(path, text)


def read_solution(path: PathLike) -> Any:
    """Return what `dm.check` takes."""
    text = read_text(path)
    is_json = by_name(path) == "json" or text.lstrip()[0] in "{["
    return json_format.loads(text) if is_json else csv_format.parse_selected(text)
