"""`solve`: check the options, run a method, and check its answer."""

from fractions import Fraction

from dm import fields, tolerances
from dm.certificate import attainable
from dm.classes import classify, paper_bound
from dm.deadline import Deadline
from dm.decimals import nearest, round_up
from dm.errors import GuaranteeError, InputError
from dm.feasibility import dependence, overloads
from dm.instance import Instance, require_instance
from dm.matroids.oracle import suspecting
from dm.methods import RUNNERS, Answer, Request
from dm.result import Result, prices_by_id, set_aside_ids
from dm.rounding import rules

METHODS = tuple(RUNNERS)
RULES = (*rules.DETERMINISTIC, *rules.RANDOMISED)


def solve(
    instance: Instance,
    method: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    epsilon: float | None = None,
    *,
    rule: str | None = None,
) -> Result:
    """Choose a feasible set of edges of high profit, with ``bound <= guarantee * value``.

    Parameters
    ----------
    instance
        The instance to solve.
    method
        ``"rounding"`` is the algorithm of Ahmadian and Friggstad (ICALP 2017) and nothing more.
        ``"auto"`` improves on it. ``"greedy"`` is the baseline, and ``"exact"`` runs CP-SAT.
    time_limit
        Seconds for the LP and the search. If it cuts either short, the result's notes say so.
    seed
        Seeds every random choice.
    epsilon
        The loss allowed to an approximation scheme. The other methods ignore it.
    rule
        For ``"rounding"``: the one pruning rule to use, in place of all that apply.

    Examples
    --------
    >>> edges = [{"id": i, "profit": i, "demands": {"a": i / 10}} for i in (1, 2)]
    >>> solve(Instance({"a": 0.3}, edges)).selected
    [1, 2]
    """
    require_instance(instance)
    run = RUNNERS[fields.choice(method, "method", METHODS)]
    deadline = Deadline(time_limit)
    seed = fields.count(seed, "seed")
    if epsilon is not None:
        fields.within(epsilon, "epsilon", 0, 1)

    problem = instance._problem.minor(instance._problem.usable)
    classes = sorted(classify(problem), key=lambda name: rules.factor(name, problem))
    if rule is not None:
        needed = rules.class_of(fields.choice(rule, "rule", RULES))
        if method != "rounding":
            raise InputError(f"a rule can be chosen for the method 'rounding', not {method!r}")
        if needed not in classes:
            raise InputError(
                f"the rule {rule!r} needs an instance of the class {needed}, "
                f"and this one is only: {', '.join(classes)}"
            )
    request = Request(problem, classes, rule, deadline, seed)
    with suspecting(problem.matroid):
        return _checked_result(instance, request, run(request))


def _checked_result(instance: Instance, request: Request, answer: Answer) -> Result:
    problem, usable = request.problem, instance._problem.usable
    edges = usable[answer.edges]
    value, bound = problem.value(answer.edges), answer.bound(problem)
    faults = overloads(instance, edges) + dependence(instance, edges)
    if value > bound:
        faults.append(f"the value {nearest(value)} is above the bound {nearest(bound)}")
    if answer.guarantee is not None:
        target = answer.price_bound if answer.trace else bound
        if value * answer.guarantee < target * (1 - Fraction(tolerances.GUARANTEE)):
            faults.append(
                f"the value {nearest(value)} is not within {nearest(answer.guarantee)} "
                f"of the bound {nearest(target)}"
            )
    if faults:
        raise GuaranteeError(f"the answer of {answer.method} failed its check: {'; '.join(faults)}")

    return Result(
        selected=instance._edges.at(edges),
        value=nearest(value),
        bound=round_up(bound),
        lp_bound=round_up(answer.price_bound) if answer.solved_lp else None,
        guarantee=None if answer.guarantee is None else float(answer.guarantee),
        status="optimal" if value == bound else "feasible",
        method=answer.method,
        rule=answer.rule,
        classes=request.classes,
        paper_bound=paper_bound(problem, request.classes),
        prices=prices_by_id(instance, answer.prices),
        proof="prices" if bound == attainable(problem, answer.price_bound) else "search",
        set_aside=set_aside_ids(instance),
        trace=answer.trace,
        notes=list(answer.notes),
    )
