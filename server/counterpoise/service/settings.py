"""How a server is set up."""

from __future__ import annotations

from dataclasses import dataclass, field

from counterpoise.service.address import Address


@dataclass(frozen=True)
class Settings:
    """What ``counterpoise serve`` was told.

    Attributes:
        queue: How many calls may wait while every worker is busy.
        time_limit: The longest that one solve may run, s.
        memory_limit: The most memory that one worker may take on Linux, MiB.
        grace: How long the calls in hand may run on after SIGTERM, s.
        tls: The private key and the certificate chain, as PEM.
        authorization: The ``authorization`` metadata that every call must carry.
    """

    address: Address
    workers: int
    queue: int = 64
    time_limit: float = 300.0
    memory_limit: int = 4096
    grace: float = 25.0
    tls: tuple[bytes, bytes] | None = field(default=None, repr=False)
    authorization: str | None = field(default=None, repr=False)

    @property
    def exposure(self) -> str | None:
        """A warning, if other machines can reach the server and it lacks TLS or a token."""
        guards = {
            "TLS (--tls-cert and --tls-key)": self.tls,
            "a token (--token-file or COUNTERPOISE_TOKEN)": self.authorization,
        }
        missing = [name for name, given in guards.items() if not given]
        if self.address.is_loopback or not missing:
            return None
        return f"{self.address} is open to the network without {' or '.join(missing)}."
