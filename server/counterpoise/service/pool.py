"""Worker processes. A solve is stopped by killing its worker, and a dead worker is replaced."""

from __future__ import annotations

import asyncio
import os
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress
from typing import Self

from counterpoise.errors import ServerError
from counterpoise.service.log import log
from counterpoise.service.worker import LENGTH

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_PAUSE_AFTER_FAILED_START = 1.0


class WorkerDied(Exception):
    """A worker ended before it answered."""


class Pool:
    """``size`` workers, each with one solve at a time. Solves wait in the order of arrival."""

    def __init__(self, size: int, memory: int) -> None:
        """``memory`` is the most that each may take, in bytes."""
        self.size, self._memory = size, memory
        self._idle: asyncio.Queue[Process] = asyncio.Queue()
        self._turns = asyncio.Semaphore(size)  # unlike the queue, it lets nobody overtake
        self._keepers: list[asyncio.Task[None]] = []

    async def __aenter__(self) -> Self:
        try:
            workers = await asyncio.gather(*(_start() for _ in range(self.size)))
        except (WorkerDied, OSError):
            raise ServerError("the worker processes do not start. Check the install.") from None
        self._keepers = [asyncio.create_task(self._keep(worker)) for worker in workers]
        return self

    async def __aexit__(self, *_: object) -> None:
        for keeper in self._keepers:
            keeper.cancel()
        await asyncio.wait(self._keepers)

    async def solve(self, item: bytes, seconds: float) -> bytes:
        """A worker's answer to a batch item. Raises ``TimeoutError`` if it works on too long."""
        async with self._turns:
            while (worker := await self._idle.get()).returncode is not None:
                pass
            assert worker.stdin is not None
            try:
                async with asyncio.timeout(seconds):
                    worker.stdin.write(LENGTH.pack(len(item)) + item)
                    answer = await _receive(worker)
            except BaseException:  # cancellation too
                _kill(worker)
                raise
            self._idle.put_nowait(worker)
            return answer

    async def _keep(self, worker: Process) -> None:
        """Keep one place in the pool filled."""
        try:
            while True:
                _limit_memory(worker, self._memory)
                self._idle.put_nowait(worker)
                log("worker_ended", pid=worker.pid, status=await worker.wait())
                worker = await _start_patiently()
        finally:
            _kill(worker)
            await worker.wait()


async def _start() -> Process:
    worker = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-W", "ignore", "-m", "counterpoise.service.worker"),
        stdin=PIPE,
        stdout=PIPE,
        limit=sys.maxsize,  # read on even when nobody waits, or a killed worker's end is never seen
        env={**_ONE_THREAD, **os.environ},
        start_new_session=True,  # Ctrl-C is for the server, which lets the solves finish
    )
    try:
        await _receive(worker)
    except BaseException:
        _kill(worker)
        await worker.wait()
        raise
    log("worker_ready", pid=worker.pid)
    return worker


async def _start_patiently() -> Process:
    while True:
        try:
            return await _start()
        except (WorkerDied, OSError) as error:
            log("worker_failed", reason=repr(error))
            await asyncio.sleep(_PAUSE_AFTER_FAILED_START)


async def _receive(worker: Process) -> bytes:
    assert worker.stdout is not None
    try:
        header = await worker.stdout.readexactly(LENGTH.size)
        return await worker.stdout.readexactly(*LENGTH.unpack(header))
    except asyncio.IncompleteReadError:
        raise WorkerDied from None


def _limit_memory(worker: Process, size: int) -> None:
    """Past this a solve gets ``MemoryError``, before the machine runs out."""
    if sys.platform == "linux":
        import resource

        with suppress(OSError, OverflowError):  # it has ended, or has a lower limit already
            resource.prlimit(worker.pid, resource.RLIMIT_DATA, (size, size))


def _kill(worker: Process) -> None:
    with suppress(ProcessLookupError):
        worker.kill()
