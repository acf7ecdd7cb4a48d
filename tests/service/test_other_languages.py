"""The example clients against a live server. CI sets COUNTERPOISE_REQUIRE_CLIENTS: no skipping."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from support.paths import EXAMPLES
from support.servers import Server

NODE, JAVA = EXAMPLES / "clients" / "node", EXAMPLES / "clients" / "java"
HAS_NODE = shutil.which("node") and (NODE / "node_modules").is_dir()
HAS_JAVA = all(map(shutil.which, ("javac", "protoc", "grpc_java_plugin"))) and all(
    Path(f"/usr/share/java/{jar}.jar").exists()
    for jar in ("grpc-netty", "netty-handler", "perfmark-api")
)


def spring(mass):
    """k b h = m g l."""
    return f"spring of {mass * 9.81 * 0.3 / (0.1 * 0.12):.2f} N/m"


@pytest.mark.parametrize(
    ("command", "installed"),
    [(["node", NODE / "client.js"], HAS_NODE), (["bash", JAVA / "run.sh"], HAS_JAVA)],
    ids=["node", "java"],
)
def test_a_client_built_from_the_schema_alone(command, installed):
    if not installed and not os.environ.get("COUNTERPOISE_REQUIRE_CLIENTS"):
        pytest.skip("its toolchain is absent; .ci/install_client_tools.sh installs it")
    token = {"COUNTERPOISE_TOKEN": "example-token"}
    with Server(environment=token) as server:
        done = subprocess.run(
            [*command, server.address],
            capture_output=True,
            text=True,
            timeout=300,
            env=os.environ | token,
        )
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines() == [
        f"{spring(2)}, balanced: true",
        "refused: links[0].mass",
        f"1 kg: {spring(1)}",
        "-1 kg: refused: links[0].mass",
        f"3 kg: {spring(3)}",
    ]
