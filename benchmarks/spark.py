"""Measure the family rules on a cluster of two executors: python -m benchmarks.spark [TRIPLES...]

Each size has a new driver. The memory is read from /proc, so this runs only on Linux.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import rifxml
from rifxml.diagnostics.stages import listening

from . import graphs
from .measuring import heading, row, watch

MASTER = "local-cluster[2,1,1024]"


def peak_megabytes(process: int) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 2**10


def drive(folder: Path) -> dict[str, float]:
    """One run, from the text to its parts."""
    from pyspark.sql import SparkSession

    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.driver.memory": "512m",
        "spark.driver.extraJavaOptions": "-XX:+UseSerialGC",
    }
    spark = SparkSession.builder.master(MASTER).config(map=settings).getOrCreate()
    stages, heaps, start = [], [], time.monotonic()

    def note(stage: str) -> None:
        """What is left of the heap after a full collection, once for each step of the run."""
        stages.append(stage)
        spark._jvm.System.gc()
        runtime = spark._jvm.Runtime.getRuntime()
        heaps.append((runtime.totalMemory() - runtime.freeMemory()) / 2**20)

    with listening(note):
        rules = rifxml.load(folder / "rules.rifps")
        facts = rifxml.infer(rules, data=folder / "data.nt", spark=spark, only_triples=True)
        facts.to_parts(folder / "parts")
    seconds = time.monotonic() - start
    executors = spark.sparkContext._jsc.sc().statusStore().executorList(False)
    shuffled = sum(executors.apply(n).totalShuffleWrite() for n in range(executors.size()))
    found = {
        "facts": len(facts),
        "seconds": seconds,
        "rounds": max(int(each) for each in re.findall(r"round (\d+)", " ".join(stages))),
        "shuffled": shuffled / 2**20,
        "python": peak_megabytes(os.getpid()),
        "java": peak_megabytes(spark._jvm.ProcessHandle.current().pid()),
        "heap": max(heaps),
    }
    spark.stop()
    return found


def table(sizes: list[int]) -> None:
    memory = "driver's Python MB", "driver's Java MB", "of which live heap"
    heading("triples", "written", "rounds", "shuffled MB", *memory, "Spark s", "DuckDB s")
    for size in sizes:
        with tempfile.TemporaryDirectory() as name:
            graphs.families(folder := Path(name), size)
            command = [sys.executable, "-m", "benchmarks.spark", "--drive", name]
            found = json.loads(subprocess.check_output(command))
            files = folder / "rules.rifps", "--data", folder / "data.nt", "-o", folder / "all.nt"
            duckdb = watch("-m", "rifxml", "infer", *files, "--engine", "duckdb").seconds
            lines = sorted(e for part in folder.glob("parts/*.nt") for e in part.open("rb"))
            assert b"".join(lines) == (folder / "all.nt").read_bytes()
        cells = "facts", "rounds", "shuffled", "python", "java", "heap", "seconds"
        row(f"{size:,}", *(f"{found[each]:,.0f}" for each in cells), f"{duckdb:.1f}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--drive"]:
        print(json.dumps(drive(Path(sys.argv[2]))))
    else:
        table([int(each) for each in sys.argv[1:]] or [100_000, 1_000_000])
