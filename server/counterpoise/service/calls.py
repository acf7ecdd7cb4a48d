"""The service's calls: for each, its messages and the function that answers it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Generic, TypeVar

from google.protobuf.message_factory import GetMessageClass

from counterpoise.check.messages import CheckOptions, CheckResult
from counterpoise.dynamic.messages import (
    DesignSpaceOptions,
    DesignSpaceResult,
    DynamicOptions,
    DynamicResult,
)
from counterpoise.model import Mechanism
from counterpoise.refine.messages import RefineOptions, RefineResult
from counterpoise.service import wire
from counterpoise.static.messages import (
    ConditionsOptions,
    ConditionsResult,
    StaticOptions,
    StaticResult,
)
from counterpoise.v1 import service_pb2

Options = TypeVar("Options")
Result = TypeVar("Result")

SERVICE = service_pb2.DESCRIPTOR.services_by_name["BalancingService"]


@dataclass(frozen=True)
class Call(Generic[Options, Result]):
    """One RPC. ``solver`` names a function of a mechanism and options, loaded on first use."""

    name: str
    options: type[Options]
    result: type[Result]
    solver: str

    @property
    def request_type(self) -> Any:
        """The request's message class."""
        return GetMessageClass(SERVICE.methods_by_name[self.name].input_type)

    @property
    def response_type(self) -> Any:
        """The response's message class."""
        return GetMessageClass(SERVICE.methods_by_name[self.name].output_type)

    def request(self, mechanism: Mechanism, options: Options | None) -> Any:
        """The request message."""
        request = self.request_type()
        wire.write(mechanism, request.mechanism)
        if options is not None:
            wire.write(options, request.options, "options.")
        return request

    def answer(self, request: Any) -> Any:
        """Solve a request message, and give the response message."""
        module, function = self.solver.split(":")
        solve: Callable[[Mechanism, Options], Result] = getattr(import_module(module), function)
        mechanism = wire.read(request.mechanism, Mechanism)
        response = self.response_type()
        wire.write(solve(mechanism, wire.read(request.options, self.options, "options.")), response)
        return response


BALANCE_STATIC = Call(
    "BalanceStatic", StaticOptions, StaticResult, "counterpoise.static.solve:balance_static"
)
BALANCE_DYNAMIC = Call(
    "BalanceDynamic", DynamicOptions, DynamicResult, "counterpoise.dynamic.solve:balance_dynamic"
)
CHECK = Call("Check", CheckOptions, CheckResult, "counterpoise.check.solve:check")
REFINE_SPRINGS = Call(
    "RefineSprings", RefineOptions, RefineResult, "counterpoise.refine.solve:refine_springs"
)
DERIVE_CONDITIONS = Call(
    "DeriveConditions",
    ConditionsOptions,
    ConditionsResult,
    "counterpoise.static.symbolic:derive_conditions",
)
DERIVE_DESIGN_SPACE = Call(
    "DeriveDesignSpace",
    DesignSpaceOptions,
    DesignSpaceResult,
    "counterpoise.dynamic.symbolic:derive_design_space",
)

CALLS: tuple[Call[Any, Any], ...] = (
    BALANCE_STATIC,
    BALANCE_DYNAMIC,
    CHECK,
    REFINE_SPRINGS,
    DERIVE_CONDITIONS,
    DERIVE_DESIGN_SPACE,
)
