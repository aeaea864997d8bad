"""What a format's reader is given."""

from typing import NamedTuple


class Source(NamedTuple):
    """A file's text and name, and the options for formats that lack capacities or weights."""

    text: str
    name: str
    degree: int | None
    seed: int
