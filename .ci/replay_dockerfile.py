"""Replay the Dockerfile without Docker: its install in a scratch folder, then its start.

The folder stands for the image's root, and this machine's Python for the base image. The server
runs with the image's environment alone, on loopback, and as the image's user if this is root.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

CHECKOUT = Path(__file__).resolve().parent.parent


class Image:
    """The files and settings that the instructions so far have made."""

    def __init__(self, scratch: Path, python: str) -> None:
        self.scratch, self.root = scratch, scratch / "root"
        self.workdir, self.stage, self.user = self.root, "", 0
        self.commands: dict[str, list[str]] = {}
        (scratch / "bin").mkdir()
        (scratch / "bin" / "python").symlink_to(python)
        self.environment = {"PATH": f"{scratch / 'bin'}:/usr/bin:/bin"}

    def apply(self, instruction: str, text: str) -> None:
        """Carry out one instruction, with its absolute paths moved into the scratch folder."""
        words = re.sub(r"(?<![^ =])/", f"{self.root}/", text).split()
        match instruction, words:
            case "FROM", _:
                if self.root.exists():
                    self.root.rename(self.scratch / self.stage)
                self.root.mkdir()
                self.workdir, self.stage = self.root, words[-1]
            case "WORKDIR", [folder]:
                self.workdir = Path(folder)
                self.workdir.mkdir(parents=True)
            case "COPY", [flag, source, target] if flag.startswith("--from="):
                stage = self.scratch / flag.removeprefix("--from=")
                shutil.copytree(stage / Path(source).relative_to(self.root), target, symlinks=True)
            case "COPY", [*sources, target]:
                for source in sources:
                    copy = shutil.copytree if (CHECKOUT / source).is_dir() else shutil.copy
                    copy(CHECKOUT / source, self.workdir / target)
            case "RUN", _:
                kept = {name: value for name, value in os.environ.items() if "PYTHON" not in name}
                subprocess.run(words, check=True, cwd=self.workdir, env=kept | self.environment)
            case "ENV", [setting]:
                name, _, value = setting.partition("=")
                self.environment[name] = value.replace("$PATH", self.environment["PATH"])
            case "USER", [user]:
                self.user = int(user.partition(":")[0])
            case "HEALTHCHECK" | "ENTRYPOINT", _:
                self.commands[instruction] = json.loads(text[text.index("[") :])
            case "EXPOSE", _:
                pass
            case _:
                raise SystemExit(f"Cannot replay: {instruction} {text}")

    def inside(self) -> dict[str, Any]:
        """The arguments with which ``subprocess`` starts a process of the container."""
        return {"cwd": self.workdir, "env": self.environment, "text": True, **as_user(self.user)}


def as_user(user: int) -> dict[str, Any]:
    return {"user": user, "group": user, "extra_groups": []} if os.geteuid() == 0 else {}


def base_python() -> str:
    """A Python that every user can run, as the base image's is. One in root's home is not."""
    trial = "import ensurepip, sys; assert sys.version_info >= (3, 11)"
    for python in (os.path.realpath(sys.executable), "/usr/bin/python3"):
        try:
            subprocess.run([python, "-c", trial], check=True, cwd="/", **as_user(65534))
        except (OSError, subprocess.CalledProcessError):
            continue
        return python
    raise SystemExit("No Python 3.11 with venv is open to all users. Install python3-venv.")


def try_out(image: Image) -> None:
    """Start the server, check its health, balance a lever on it, and stop it."""

    def run(*command: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(command, stdout=subprocess.PIPE, timeout=120, **image.inside())

    assert image.user != 0, "the image runs as root"
    assert "cadquery" not in run("pip", "--no-cache-dir", "freeze").stdout.lower()
    assert list(image.root.rglob("counterpoise/v1/service.proto")), "the wheel lacks the schema"
    lever = shutil.copy(CHECKOUT / "tests" / "cases" / "lever.json", image.scratch)
    start = [*image.commands["ENTRYPOINT"], "--listen", "127.0.0.1:0"]
    with subprocess.Popen(start, stdout=subprocess.PIPE, **image.inside()) as server:
        try:
            assert server.stdout is not None
            at = ("--server", server.stdout.readline().removeprefix("Listening on ").strip())
            run(*image.commands["HEALTHCHECK"], *at).check_returncode()
            assert json.loads(run("counterpoise", "static", lever, "--json", *at).stdout)["exact"]
            server.terminate()
            assert server.wait(timeout=30) == 0
        finally:
            server.kill()


def main() -> None:
    os.umask(0o022)
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        image = Image(Path(folder), base_python())
        for line in (CHECKOUT / "Dockerfile").read_text().splitlines():
            if line and not line.startswith("#"):
                print(line, flush=True)
                image.apply(*line.split(maxsplit=1))
        try_out(image)
    print("The Dockerfile's install, start and health check work.")


if __name__ == "__main__":
    main()
