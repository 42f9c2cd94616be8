#!/usr/bin/env python3
"""Writes the input of a workload in programs/. A seed and a scale always give the same facts."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path

import graphs
import java
import pointers
from facts import Facts

GENERATORS: dict[str, Callable[[Facts], None]] = {
    "tc": graphs.tc,
    "sg": graphs.sg,
    "reach": graphs.social_graph,
    "cc": graphs.social_graph,
    "sssp": graphs.sssp,
    "bipartite": graphs.social_graph,
    "hops": graphs.hops,
    "triangles": graphs.triangles,
    "ticks": graphs.ticks,
    "andersen": pointers.andersen,
    "contexts": pointers.contexts,
    "cspa": pointers.cspa,
    "csda": pointers.csda,
    "dyck": graphs.dyck,
    "galen": graphs.galen,
    "polonius": pointers.polonius,
    "crdt": graphs.crdt,
    "doop": java.doop,
}


def program_of(workload: str) -> Path:
    return Path(__file__).resolve().parent / "programs" / f"{workload}.dl"


def directed(program: Path, directive: str) -> list[str]:
    """The relations that the program names in directives of one kind."""
    lists = re.findall(rf"^\.{directive} (.*)", program.read_text(), re.MULTILINE)
    return ", ".join(lists).split(", ")


def generate(workload: str, folder: Path, seed: int, scale: float) -> None:
    facts = Facts(seed, scale)
    GENERATORS[workload](facts)
    facts.write(folder, directed(program_of(workload), "input"))


def add_size_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the input's size")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workload", choices=GENERATORS)
    parser.add_argument("folder", type=Path)
    add_size_options(parser)
    arguments = parser.parse_args()
    generate(arguments.workload, arguments.folder, arguments.seed, arguments.scale)


if __name__ == "__main__":
    main()
