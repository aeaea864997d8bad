"""What a format's reader is given."""

from typing import NamedTuple


class Source(NamedTuple):
    """A file's text and name, and the degree bound for a format that has no capacities."""

    text: str
    name: str
    degree: int | None
