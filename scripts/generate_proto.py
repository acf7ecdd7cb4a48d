"""Generate ``server/counterpoise/v1`` from the schema, or check that it is current."""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

from grpc_tools import protoc

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = Path("counterpoise", "v1")


def generate(names: list[str]) -> dict[str, str]:
    """The text of each generated file for the named schema files, by file name."""
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            outputs = ["python", "pyi"] + (["grpc_python"] if name == "service" else [])
            arguments = [f"-I{ROOT / 'proto'}", *(f"--{kind}_out={folder}" for kind in outputs)]
            if protoc.main(["protoc", *arguments, (PACKAGE / f"{name}.proto").as_posix()]):
                raise SystemExit(1)
        return {path.name: path.read_text("utf-8") for path in Path(folder, PACKAGE).iterdir()}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="schema files, without .proto; all by default")
    parser.add_argument("--check", action="store_true", help="fail if the code is stale")
    arguments = parser.parse_args()
    every_name = sorted(path.stem for path in (ROOT / "proto" / PACKAGE).glob("*.proto"))
    fresh = generate(arguments.names or every_name)
    target = ROOT / "server" / PACKAGE
    if not arguments.check:
        for name, text in fresh.items():
            (target / name).write_text(text, "utf-8")
        return 0
    found = {path.name: path.read_text("utf-8") for path in target.glob("*_pb2*")}
    compared = fresh.keys() if arguments.names else fresh.keys() | found.keys()
    stale = sorted(name for name in compared if fresh.get(name) != found.get(name))
    if stale:
        print(f"Stale: {', '.join(stale)}. Run scripts/generate_proto.py.", file=sys.stderr)
    return 1 if stale else 0


if __name__ == "__main__":
    sys.exit(main())
