"""The `dm` command."""

import argparse
import math
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from dm.bases.solving import METHODS as BASE_METHODS
from dm.bases.solving import min_cost_base
from dm.checking import check
from dm.errors import InputError, SolverError
from dm.formats import json_format
from dm.formats.files import naming, read_text
from dm.formats.registry import READERS, pick, read_all, read_decomposition, write
from dm.gadget import truth_assignment
from dm.instance import Instance
from dm.progress import progress_line
from dm.solving import METHODS, RULES, solve
from dm.summary import describe_assignment, describe_base, describe_result, describe_verdict


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Exit 0 on success, 1 on a failed check or solver, 2 on bad input."""
    options = _parser().parse_args(arguments)
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except (InputError, SolverError) as error:
        print(f"dm: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status


def _instance(options: argparse.Namespace) -> Instance:
    instances = read_all(
        options.file, options.format, degree=options.degree, weight_seed=options.weight_seed
    )
    if options.index is None and len(instances) > 1:
        note = f"{options.file} holds {len(instances)} instances; taking the first (see --index)"
        print(f"dm: {note}", file=sys.stderr)
    return pick(instances, options.index or 0, options.file)


def _solve(options: argparse.Namespace) -> int:
    instance, partition = _instance(options), None
    if options.partition:
        with naming(options.partition):
            partition = json_format.loads(read_text(options.partition))
    tree = options.decomposition and read_decomposition(options.decomposition, instance)
    with progress_line() as progress:
        result = solve(
            instance,
            options.method,
            options.time_limit,
            options.seed,
            options.epsilon,
            rule=options.rule,
            decomposition=tree,
            apex=options.apex,
            partition=partition,
            memory=options.memory,
            work=options.work,
            progress=progress,
        )
    print(json_format.dumps(result.to_dict()) if options.json else describe_result(result))
    if not options.json and "x1=true" in instance.edge_ids[:1]:
        print(describe_assignment(truth_assignment(instance, result.selected)))
    return 0


def _base(options: argparse.Namespace) -> int:
    base = min_cost_base(
        _instance(options), options.method, options.time_limit, options.seed, repair=options.repair
    )
    print(json_format.dumps(base.to_dict()) if options.json else describe_base(base))
    return 0


def _check(options: argparse.Namespace) -> int:
    instance = _instance(options)
    with naming(options.solution):
        verdict = check(instance, json_format.loads(read_text(options.solution)))
    print(describe_verdict(verdict))
    return 0 if verdict.ok else 1


def _convert(options: argparse.Namespace) -> int:
    write(_instance(options), options.out)
    return 0


def fraction(text: str) -> float:
    """Read 0.25 or 1/4. The name shows in argparse's message."""
    numerator, slash, denominator = text.partition("/")
    return float(numerator) / (float(denominator) or math.nan) if slash else float(text)


def _parser() -> argparse.ArgumentParser:
    # Abbreviated flags would stop working whenever a release adds a flag that begins alike.
    parser = argparse.ArgumentParser(
        prog="dm", description="Demand matching with proven bounds.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=version("demand-matching"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        sub.add_argument("file", metavar="FILE", help="the instance")
        sub.add_argument("--format", choices=READERS, help="the format of FILE, unless it shows")
        sub.add_argument("--index", type=int, metavar="I", help="which instance of FILE, from 0")
        sub.add_argument(
            "--degree", type=int, metavar="D", help="the degree bound, for dcmst and tsplib"
        )
        sub.add_argument(
            "--weight-seed", type=int, default=0, metavar="N", help="seeds a pace graph's weights"
        )
        return sub

    def solver_options(sub: argparse.ArgumentParser, methods: Sequence[str]) -> None:
        sub.add_argument(
            "--method", choices=methods, default=methods[0], help=f"default: {methods[0]}"
        )
        sub.add_argument("--time-limit", type=float, metavar="S", help="seconds to spend")
        sub.add_argument(
            "--seed", type=int, default=0, metavar="N", help="seeds every random choice"
        )
        sub.add_argument("--json", action="store_true", help="print the solution file")

    sub = command("solve", "choose edges of high profit, and bound the optimum")
    sub.set_defaults(run=_solve)
    solver_options(sub, METHODS)
    sub.add_argument("--work", type=float, metavar="W", help="for auto: a budget that repeats")
    sub.add_argument("--rule", choices=RULES, help="the one pruning rule for --method rounding")
    sub.add_argument("--epsilon", type=fraction, metavar="E", help="the loss for ptas, as in 1/3")
    sub.add_argument("--apex", action="append", metavar="V", help="for ptas: a vertex in no layer")
    sub.add_argument("--partition", metavar="JSON", help="for ptas: a file of lists of vertices")
    sub.add_argument("--decomposition", metavar="TD", help="for treewidth: a PACE .td file")
    sub.add_argument("--memory", type=float, metavar="GB", help="for the dynamic program's tables")

    sub = command("base", "find a cheap base of the matroid with bounded congestion")
    sub.set_defaults(run=_base)
    solver_options(sub, BASE_METHODS)
    sub.add_argument("--repair", action="store_true", help="also seek a base with no overload")

    sub = command("check", "verify a saved solution and its bound, with no LP solver")
    sub.set_defaults(run=_check)
    sub.add_argument("solution", metavar="SOLUTION", help="as printed with --json")

    sub = command("convert", "save an instance as JSON")
    sub.set_defaults(run=_convert)
    sub.add_argument("out", metavar="OUT", help="the file to write, ending in .json")
    return parser
