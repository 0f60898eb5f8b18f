"""Building and running the C++ baseline."""

import os
import subprocess
from pathlib import Path

from ringfast import Instance
from ringfast.formats.tables.arc_list import write_arc_list


class Baseline:
    def __init__(self, folder: Path) -> None:
        self.program, self.input = folder / "baseline", folder / "arcs.txt"
        source = Path(__file__).with_name("baseline.cpp")
        subprocess.run(
            [os.environ.get("CXX", "c++"), "-O3", "-std=c++17", source, "-o", self.program], check=True
        )

    def load(self, instance: Instance) -> None:
        with self.input.open("wb") as stream:
            write_arc_list(instance, stream)

    def seconds(self) -> float:
        """Its own median, from arcs in memory to segments in chains."""
        with self.input.open("rb") as stream:
            report = subprocess.run([self.program], stdin=stream, capture_output=True, check=True).stdout
        return float(report.split()[-1]) / 1e6
