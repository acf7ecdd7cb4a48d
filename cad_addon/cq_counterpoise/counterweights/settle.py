"""Solves and mounts in turn, until the mountings are those that the weights were solved for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from counterpoise.arrays import Array
from counterpoise.errors import NoDesignError
from counterpoise.model import Mechanism
from cq_counterpoise.counterweights.berths import Berth
from cq_counterpoise.counterweights.fitting import Fitter, Stuck, tare_share
from cq_counterpoise.counterweights.goal import Goal, Solution
from cq_counterpoise.counterweights.mounting import Mounting, Weight, mounted
from cq_counterpoise.placement.view import Blocked

_MOST_ROUNDS = 24
_SETTLED = 1e-8
_NEARLY_SETTLED, _PATIENCE = 1e-4, 7  # good enough after so many rounds in the same styles
_FEWER_WEIGHTS = 1.3  # how much heavier a design with one weight less may be
_NEGLIGIBLE = {True: 0.002, False: 0.05}  # of the largest moment, in an exact design and not
_LEAP = 1e-3  # the change, as a share of the reach, above which it pays to extrapolate


@dataclass(frozen=True, eq=False)
class Settled:
    """Mountings with their weights, which balance exactly if ``exact``."""

    mountings: tuple[Mounting, ...]
    exact: bool


def settle(fitter: Fitter, berths: Sequence[Berth]) -> Settled:
    """Mount weights in some of the berths, the first of them first.

    Raises:
        NoDesignError: If the solver finds no weights in these berths.
        Stuck: If a weight cannot be mounted.
    """
    goal = fitter.goal
    solved = goal.site.model.mechanism
    solution = _fewest(goal, berths)
    mountings: dict[Berth, Mounting] = {}
    history: list[tuple[Array, Array]] = []
    for _ in range(_MOST_ROUNDS):
        wanted = _worth_building(solution)
        before, mountings = mountings, _mount(fitter, mountings, wanted, history)
        mechanism = mounted(goal.site.model, mountings.values(), discs=False)
        limit = _SETTLED if solution.exact and len(history) < _PATIENCE else _NEARLY_SETTLED
        if _styles(before) == _styles(mountings) and _change(goal, solved, mechanism) < limit:
            return Settled(tuple(mountings.values()), solution.exact)
        if _styles(before) != _styles(mountings):
            history.clear()
        solved, used = mechanism, [b for b in berths if b in solution.weights]
        try:
            solution = _solve(goal, mechanism, mountings, used, berths)
        except NoDesignError:
            if not mountings:
                raise
            newest = next(iter(set(mountings.values()) - set(before.values())), None)
            order = (newest or [*mountings.values()][-1]).order
            fitter.rejected[order.berth, order.style] = (
                f"with the mass of {order.name}'s mounting no weights balance it"
            )
            solution, mountings = _fewest(goal, berths), {}
    raise Stuck(berths[0], "the weights and their mountings did not settle")


def _styles(mountings: Mapping[Berth, Mounting]) -> dict[Berth, object]:
    return {berth: mounting.order.style for berth, mounting in mountings.items()}


def _fewest(goal: Goal, berths: Sequence[Berth]) -> Solution:
    """The solver's answer, less each weight whose work the others can do for little more mass."""
    mechanism = goal.site.model.mechanism
    best = goal.solve(mechanism, goal.regions(berths))
    weights = best.weights
    if len(weights) > 1 and best.exact and goal.site.motion.closure is not None:
        for spare in sorted(weights, key=lambda berth: weights[berth].mass)[:-1]:
            others = [berth for berth in best.weights if berth is not spare]
            with suppress(NoDesignError):
                trial = goal.solve(mechanism, goal.regions(others))
                best = trial if trial.exact and trial.mass < _FEWER_WEIGHTS * best.mass else best
    return best


def _solve(
    goal: Goal,
    mechanism: Mechanism,
    mountings: Mapping[Berth, Mounting],
    used: Sequence[Berth],
    berths: Sequence[Berth],
) -> Solution:
    """With each mounted weight kept at its reach, and with more berths only if they are needed."""
    held = {
        berth: berth.about(mounting.centre, mounting.order.style.reach)
        for berth, mounting in mountings.items()
        if mounting.order.weight.gyration is None
    }
    try:
        return goal.solve(mechanism, {**goal.regions(used), **held})
    except NoDesignError:
        if len(used) == len(berths):
            raise
        return goal.solve(mechanism, {**goal.regions(berths), **held})


def _worth_building(solution: Solution) -> dict[Berth, Weight]:
    """Without the weights that do next to nothing. The finished design is judged without them."""
    moments = {
        berth: weight.mass
        * (
            float(np.linalg.norm(berth.arm(weight.centre)))
            if berth.turns and not weight.gyration
            else berth.length
        )
        for berth, weight in solution.weights.items()
    }
    least = _NEGLIGIBLE[solution.exact] * max(moments.values(), default=0)
    return {berth: weight for berth, weight in solution.weights.items() if moments[berth] > least}


def _mount(
    fitter: Fitter,
    before: Mapping[Berth, Mounting],
    wanted: Mapping[Berth, Weight],
    history: list[tuple[Array, Array]],
) -> dict[Berth, Mounting]:
    """Keep each style that still serves, and find at most one new one, as it changes the rest."""
    if before.keys() == wanted.keys() and before:
        wanted = _extrapolated(before, wanted, history)
    shifts = fitter.goal.adjustments(list(wanted))
    mountings = {berth: before[berth] for berth in wanted if berth in before}
    for berth, weight in wanted.items():
        others = [prism for b, m in mountings.items() if b is not berth for prism in m.prisms]
        if old := before.get(berth):
            try:
                mountings[berth] = fitter.refit(old, weight, shifts.get(berth), others)
                continue
            except Blocked as blocked:
                fitter.rejected[berth, old.order.style] = str(blocked)
            if weight.gyration is None:
                weight = replace(weight, mass=weight.mass * (1 + tare_share(old, weight)))
        mountings[berth] = fitter.fit(berth, weight, shifts.get(berth), others)
        if weight.gyration is None:
            break
    return mountings


def _extrapolated(
    before: Mapping[Berth, Mounting],
    wanted: Mapping[Berth, Weight],
    history: list[tuple[Array, Array]],
) -> Mapping[Berth, Weight]:
    """Anderson's mixing of the last few answers: a heavy mounting makes plain repetition swing."""

    def as_row(weights: Mapping[Berth, Weight]) -> Array:
        return np.array(
            [
                (np.log(w.mass), np.log(w.gyration or 1), *w.centre / berth.length)
                for berth in wanted
                for w in [weights[berth]]
            ]
        ).ravel()

    asked = as_row(wanted)
    built = as_row({b: replace(m.order.weight, centre=m.centre) for b, m in before.items()})
    history.append((asked, asked - built))
    answers, misses = (np.array(column) for column in zip(*history[-4:], strict=True))
    inlaid = any(mounting.order.style.inlaid for mounting in before.values())
    if len(answers) < 2 or np.abs(misses[-1]).max() < (_SETTLED if inlaid else _LEAP):
        return wanted
    mix = np.linalg.lstsq(np.diff(misses, axis=0).T, misses[-1], rcond=1e-6)[0]
    step = mix @ np.diff(answers, axis=0)
    if np.abs(step).max() > np.abs(misses[-1]).max():
        return wanted
    return {
        berth: Weight(np.exp(row[0]), row[2:] * berth.length, weight.gyration and np.exp(row[1]))
        for (berth, weight), row in zip(wanted.items(), (asked - step).reshape(-1, 5), strict=True)
    }


def _change(goal: Goal, old: Mechanism, new: Mechanism) -> float:
    """The largest change in a link's mass or centre, as a share of the link's own."""
    length = goal.site.motion.skeleton.length
    changes = [
        max(abs(b.mass / a.mass - 1), float(np.abs(np.subtract(b.com, a.com)).max()) / length)
        if a.mass
        else b.mass
        for a, b in zip(old.links, new.links, strict=True)
    ]
    return max(changes)
