"""Network addresses as users type them."""

from __future__ import annotations

import ipaddress
import re
from typing import NamedTuple

from counterpoise.errors import InputError

DEFAULT_ADDRESS = "127.0.0.1:50051"

_FORM = re.compile(r"(?:\[(?P<six>[0-9a-fA-F:.]+)\]|(?P<host>[\w.-]+)):(?P<port>\d{1,5})", re.ASCII)


class Address(NamedTuple):
    """A host's name or IP address, and a TCP port."""

    host: str
    port: int

    @classmethod
    def parse(cls, text: str, field: str) -> Address:
        """Read ``host:port`` or ``[::1]:port``. ``field`` names the input in an error."""
        found = _FORM.fullmatch(text.strip())
        if not found or int(found["port"]) > 65535:
            raise InputError(field, f"is {text!r}. Give HOST:PORT, such as {DEFAULT_ADDRESS}.")
        return cls(found["six"] or found["host"], int(found["port"]))

    @property
    def is_loopback(self) -> bool:
        """Whether only this machine can reach it."""
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host.lower() == "localhost"

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"
