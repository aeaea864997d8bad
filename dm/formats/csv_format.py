"""A CSV file of edges with a second one of capacities, and solutions as CSV."""

from pathlib import Path
from typing import Any
from unicodedata import normalize

from dm.errors import InputError
from dm.exchange import names, tables
from dm.formats.cells import Spelling
from dm.formats.files import PathLike, naming, plain_name, read_text, shown, warn
from dm.formats.sheets import read_sheet, render_sheet
from dm.formats.source import Source
from dm.ids import as_key
from dm.instance import Instance

_TEXT = ("id", "u", "v", "task", "vertex")


def companion(path: PathLike) -> Path:
    """Return where the capacities of ``edges.csv`` are by default: ``edges.capacities.csv``."""
    stem = Path(plain_name(path)).stem
    return Path(path).parent / f"{stem}.capacities{Path(path).name.removeprefix(stem)}"


def parse(source: Source) -> list[Instance]:
    """Read the one instance of the two files."""
    edges = _table(source.text, source.path, names.EDGE, source, "")
    path = source.capacities or companion(source.path)
    if source.capacities is None and not Path(path).exists():
        raise InputError("name the file with the columns vertex and capacity (--capacities)")
    with naming(path):
        text = read_text(path, source.encoding)
        vertices = _table(text, path, names.VERTEX, source, f"{shown(path)}: ")
    checked, tasks = tables.parts_of(edges, vertices)
    spellings: dict[str, str] = {}
    for name in tasks.names if tasks else []:
        alike = spellings.setdefault(normalize("NFKC", name).casefold().rstrip("."), name)
        if alike != name:
            warn(source.path, f"the tasks {alike!a} and {name!a} look alike, and count as two")
            break
    return [Instance._of(checked, tasks)]


def _table(
    text: str, path: PathLike, roles: names.Roles, source: Source, prefix: str
) -> tables.Table:
    sheet = read_sheet(text, roles, source.columns)
    if "id" in sheet.columns and sheet.lines and not sheet.columns["id"].lines().strip():
        del sheet.columns["id"]
    if sheet.ignored:
        warn(path, f"these columns are not used: {', '.join(map(repr, sheet.ignored))}")
    numeric = [cells for role, cells in sheet.columns.items() if role in names.NUMERIC]
    return tables.Table(
        dict(sheet.columns),
        lambda role, row: f"{prefix}line {sheet.lines[row]}, column {sheet.titles[role]!r}",
        Spelling(numeric, source.decimal, sheet.separator != ";").units,
    )


def render(instance: Instance) -> list[str]:
    """Return the text of the edges, and that of the capacities."""
    return list(map(render_sheet, whole_as_text(instance)))


def whole_as_text(instance: Instance) -> list[tables.Columns]:
    """Return both tables with ids as text, or refuse ids that text would change or confuse."""
    edges, vertices = map(as_text, tables.whole_tables(instance))
    for ids in (instance._edges, instance._vertices):
        ids.require_storable()
    for cells in (edges["id"], vertices["vertex"], edges.get("task", [])):
        for text in cells:
            if text is not None and not (text and text == text.strip() and text.isprintable()):
                raise InputError(f"the id {text!r} would not come back the same; use JSON")
    return [edges, vertices]


def as_text(columns: tables.Columns) -> tables.Columns:
    """Spell the ids of a table as JSON spells keys."""
    return {
        name: [cell if cell is None else as_key(cell) for cell in cells] if name in _TEXT else cells
        for name, cells in columns.items()
    }


def parse_selected(text: str) -> list[Any]:
    """Return the ids in a solution's column ``id``."""
    sheet = read_sheet(text, {"id": []}, {})
    return list(sheet.columns["id"])
