"""DIMACS CNF formulas, read as the paper's hardness gadget."""

from dm.errors import InputError
from dm.formats.lines import MAX_ITEMS, Lines
from dm.formats.source import Source
from dm.gadget import gadget
from dm.instance import Instance

# Each variable becomes several records.
_MAX_VARIABLES = MAX_ITEMS // 30


def parse(source: Source) -> list[Instance]:
    """Read the file's one formula. A line ``%`` ends it, as in SATLIB."""
    lines = Lines(source.text)
    variables, count = lines.header("p cnf", "variables", "clauses")
    if variables > _MAX_VARIABLES:
        raise InputError(f"{variables} variables are too many; the limit is {_MAX_VARIABLES}")
    clauses: list[list[int]] = [[]]
    for words in lines:
        if words[0] == "%":
            break
        for literal in lines.whole(words, -variables, variables, "literal"):
            if literal:
                clauses[-1].append(literal)
            else:
                clauses.append([])
    if clauses.pop():
        raise InputError("the last clause does not end in 0; is the file cut short?")
    if len(clauses) != count:
        raise InputError(f"the header promises {count} clauses, and the file has {len(clauses)}")
    return [gadget(variables, clauses)]
