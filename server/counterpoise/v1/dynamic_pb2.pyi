from counterpoise.v1 import mechanism_pb2 as _mechanism_pb2
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class BalanceDynamicRequest(_message.Message):
    __slots__ = ("mechanism", "options")
    MECHANISM_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    mechanism: _mechanism_pb2.Mechanism
    options: DynamicOptions
    def __init__(self, mechanism: _Optional[_Union[_mechanism_pb2.Mechanism, _Mapping]] = ..., options: _Optional[_Union[DynamicOptions, _Mapping]] = ...) -> None: ...

class DynamicOptions(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class BalanceDynamicResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class DeriveDesignSpaceRequest(_message.Message):
    __slots__ = ("mechanism", "options")
    MECHANISM_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    mechanism: _mechanism_pb2.Mechanism
    options: DesignSpaceOptions
    def __init__(self, mechanism: _Optional[_Union[_mechanism_pb2.Mechanism, _Mapping]] = ..., options: _Optional[_Union[DesignSpaceOptions, _Mapping]] = ...) -> None: ...

class DesignSpaceOptions(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class DeriveDesignSpaceResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...
