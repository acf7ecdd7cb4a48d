"""The ``BalanceStatic`` call: a method proposes, and finite poses judge."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

from counterpoise.errors import InputError, NoDesignError
from counterpoise.kinematics import Motion
from counterpoise.model import Mechanism
from counterpoise.static.limits import check_options
from counterpoise.static.messages import StaticMethod, StaticOptions, StaticResult
from counterpoise.static.proposal import Proposal
from counterpoise.static.report import report
from counterpoise.static.verify import EXACT, is_balanced, share_left

_MODULES = {
    StaticMethod.AUTO: "auto.method",
    StaticMethod.RECURSIVE: "recursive.method",
    StaticMethod.COUNTERWEIGHTS: "counterweights",
    StaticMethod.FIT: "fit.method",
}
_MOST_BODIES = {StaticMethod.COUNTERWEIGHTS: 100, StaticMethod.FIT: 50}
"""The work and memory of these methods grow faster than the number of moving bodies."""


def balance_static(mechanism: Mechanism, options: StaticOptions) -> StaticResult:
    """Add springs or counterweights. Raises ``NoDesignError`` if the method finds none."""
    check_options(options)
    motion, method = Motion(mechanism), StaticMethod(options.method)
    if is_balanced(motion):
        nothing = Proposal(warnings=("The mechanism is balanced already, so nothing was added.",))
        return report(motion, nothing, method, exact=True)
    if options.max_springs == 0:
        raise NoDesignError(
            "no design exists, and this is proved: the mechanism is not balanced, and max_springs "
            "is 0. Allow at least one spring, for the method auto or fit.",
            proved=True,
        )
    if (moving := len(motion.skeleton.bodies) - 1) > _MOST_BODIES.get(method, moving):
        raise InputError(
            "links",
            f"{moving} bodies move, and the method {method} takes at most {_MOST_BODIES[method]}. "
            "Join some by fixed joints, or use the method recursive.",
        )
    module = import_module(f"counterpoise.static.{_MODULES[method]}")
    propose: Callable[[Motion, StaticOptions], Proposal] = module.propose
    proposal = propose(motion, options)
    left = share_left(motion, proposal.applied_to(mechanism))
    if not (left < EXACT or proposal.approximate):
        raise NoDesignError(
            f"the design of the method {method} leaves {left:.1g} of the holding effort at finite "
            "poses, so it is withheld. That does not prove that none exists. Try the method fit."
        )
    return report(motion, proposal, method, exact=left < EXACT)
