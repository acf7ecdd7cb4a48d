"""One interface to the service, in this process or over gRPC."""

from __future__ import annotations

from typing import Self

from counterpoise.check.messages import CheckOptions, CheckResult
from counterpoise.dynamic.messages import (
    DesignSpaceOptions,
    DesignSpaceResult,
    DynamicOptions,
    DynamicResult,
)
from counterpoise.model import Mechanism
from counterpoise.refine.messages import RefineOptions, RefineResult
from counterpoise.service import calls, wire
from counterpoise.service.calls import Call, Options, Result
from counterpoise.static.messages import (
    ConditionsOptions,
    ConditionsResult,
    StaticOptions,
    StaticResult,
)


class Client:
    """Asks for balancing. Without ``server`` (``"host:port"``) the work runs in this process."""

    def __init__(self, server: str | None = None) -> None:
        self.server = server

    def balance_static(
        self, mechanism: Mechanism, options: StaticOptions | None = None
    ) -> StaticResult:
        """Springs or counterweights that hold the mechanism in every pose."""
        return self._ask(calls.BALANCE_STATIC, mechanism, options)

    def balance_dynamic(
        self, mechanism: Mechanism, options: DynamicOptions | None = None
    ) -> DynamicResult:
        """The mass distributions with which the mechanism does not shake its base."""
        return self._ask(calls.BALANCE_DYNAMIC, mechanism, options)

    def check(self, mechanism: Mechanism, options: CheckOptions | None = None) -> CheckResult:
        """How far from balanced the mechanism is as it stands."""
        return self._ask(calls.CHECK, mechanism, options)

    def refine_springs(self, mechanism: Mechanism, options: RefineOptions) -> RefineResult:
        """The exact spring layouts nearest to the given ones."""
        return self._ask(calls.REFINE_SPRINGS, mechanism, options)

    def derive_conditions(
        self, mechanism: Mechanism, options: ConditionsOptions | None = None
    ) -> ConditionsResult:
        """The conditions of static balance, with chosen quantities as symbols."""
        return self._ask(calls.DERIVE_CONDITIONS, mechanism, options)

    def derive_design_space(
        self, mechanism: Mechanism, options: DesignSpaceOptions | None = None
    ) -> DesignSpaceResult:
        """The exact design space of dynamic balance."""
        return self._ask(calls.DERIVE_DESIGN_SPACE, mechanism, options)

    def close(self) -> None:
        """Close the connection, if there is one."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask(
        self, call: Call[Options, Result], mechanism: Mechanism, options: Options | None
    ) -> Result:
        return wire.read(call.answer(call.request(mechanism, options)), call.result)
