from counterpoise.v1 import mechanism_pb2 as _mechanism_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class RefineSpringsRequest(_message.Message):
    __slots__ = ("mechanism", "options")
    MECHANISM_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    mechanism: _mechanism_pb2.Mechanism
    options: RefineOptions
    def __init__(self, mechanism: _Optional[_Union[_mechanism_pb2.Mechanism, _Mapping]] = ..., options: _Optional[_Union[RefineOptions, _Mapping]] = ...) -> None: ...

class SpringLayout(_message.Message):
    __slots__ = ("springs",)
    SPRINGS_FIELD_NUMBER: _ClassVar[int]
    springs: _containers.RepeatedCompositeFieldContainer[_mechanism_pb2.Spring]
    def __init__(self, springs: _Optional[_Iterable[_Union[_mechanism_pb2.Spring, _Mapping]]] = ...) -> None: ...

class RefineOptions(_message.Message):
    __slots__ = ("layouts", "hold_stiffness")
    LAYOUTS_FIELD_NUMBER: _ClassVar[int]
    HOLD_STIFFNESS_FIELD_NUMBER: _ClassVar[int]
    layouts: _containers.RepeatedCompositeFieldContainer[SpringLayout]
    hold_stiffness: bool
    def __init__(self, layouts: _Optional[_Iterable[_Union[SpringLayout, _Mapping]]] = ..., hold_stiffness: _Optional[bool] = ...) -> None: ...

class RefinedLayout(_message.Message):
    __slots__ = ("springs", "exact", "energy_left")
    SPRINGS_FIELD_NUMBER: _ClassVar[int]
    EXACT_FIELD_NUMBER: _ClassVar[int]
    ENERGY_LEFT_FIELD_NUMBER: _ClassVar[int]
    springs: _containers.RepeatedCompositeFieldContainer[_mechanism_pb2.Spring]
    exact: bool
    energy_left: float
    def __init__(self, springs: _Optional[_Iterable[_Union[_mechanism_pb2.Spring, _Mapping]]] = ..., exact: _Optional[bool] = ..., energy_left: _Optional[float] = ...) -> None: ...

class RefineSpringsResponse(_message.Message):
    __slots__ = ("layouts",)
    LAYOUTS_FIELD_NUMBER: _ClassVar[int]
    layouts: _containers.RepeatedCompositeFieldContainer[RefinedLayout]
    def __init__(self, layouts: _Optional[_Iterable[_Union[RefinedLayout, _Mapping]]] = ...) -> None: ...
