"""Print the tables of docs/performance.md: python -m benchmarks [--help]"""

import argparse
import os
import platform
import tempfile
from importlib.util import find_spec
from pathlib import Path

from . import editor, importing, peers, reasoning, workloads
from .measuring import Cost, heading, measure, row

BLD = Path(__file__).parent.parent / "schemas" / "bld.xsd"
FLOOR = """import sys
from lxml import etree
etree.XMLSchema(etree.parse(sys.argv[1])).assertValid(etree.parse(sys.argv[2]))"""
# The XML has no indentation, which gives the floor its least time and memory.
COMPACT = """import sys, rifxml
from lxml import etree
xml = rifxml.load(sys.argv[1]).to_xml().encode()
parser = etree.XMLParser(remove_blank_text=True, huge_tree=True)
etree.ElementTree(etree.fromstring(xml, parser)).write(sys.argv[2])"""
RDFLIB_RIF = "import sys, rdflib; rdflib.Graph().parse(sys.argv[1], format='rif')"


def costs(folder: Path, make: str, size: int, runs: int, floor: bool = True) -> dict[str, Cost]:
    """The least cost of each job. The jobs take turns, so that a busy spell hits them all."""
    text, xml = folder / "rules.rifps", folder / "rules.rif"
    # A child starts with its parent's peak memory, so this process never holds a workload.
    write = f"from benchmarks.workloads import *; open({str(text)!r}, 'w').write({make}({size}))"
    measure("-c", write)
    measure("-c", COMPACT, text, xml)
    jobs = {"floor": (("-c", FLOOR, BLD, xml), 0)} if floor else {}
    invalid = int(make in ("unsafe_rules", "rules_outside_core"))
    jobs["validate"] = ("-m", "rifxml", "validate", "--dialect", "core", xml), invalid
    jobs["XML to text"] = ("-m", "rifxml", "convert", xml), 0
    jobs["text to XML"] = ("-m", "rifxml", "convert", text), 0
    rounds = [{job: measure(*a, status=s) for job, (a, s) in jobs.items()} for _ in range(runs)]
    return {job: min(each[job] for each in rounds) for job in jobs}


def rules_table(folder: Path, sizes: list[int], runs: int) -> None:
    heading("rules", "job", "CPU s", "× floor", "peak MB", "× floor")
    for size in sizes:
        found = costs(folder, "rules", size, runs if size < 100_000 else 2)
        if size == 100 and find_spec("rdflib_rif"):
            found["rdflib-rif reads the XML"] = measure("-c", RDFLIB_RIF, folder / "rules.rif")
        floor = found["floor"]
        for job, (seconds, megabytes) in found.items():
            time = f"{seconds:.3f}", f"{seconds / floor.seconds:.1f}"
            row(f"{size:,}", job, *time, f"{megabytes:.0f}", f"{megabytes / floor.megabytes:.1f}")


def shapes_table(folder: Path) -> None:
    heading("shape", "sizes", "validate", "XML to text", "text to XML")
    for name, (make, size) in workloads.SHAPES.items():
        small, large = (costs(folder, make.__name__, n, 2, floor=False) for n in (size // 10, size))
        cells = (f"{small[job].seconds:.2f} → {large[job].seconds:.2f}" for job in large)
        row(name, f"{size // 10:,} → {size:,}", *cells)


def interchange_table(folder: Path) -> None:
    heading("10,000 rules", "CPU s", "peak MB")
    text = folder / "rules.rifps"
    measure(
        "-c", f"from benchmarks.workloads import *; open({str(text)!r}, 'w').write(rules(10000))"
    )
    jobs = {}
    for name, ending in ("Turtle", "ttl"), ("N-Triples", "nt"):
        jobs[f"text to {name}"] = "convert", text, "-o", folder / f"rules.{ending}"
        jobs[f"{name} to text"] = "convert", folder / f"rules.{ending}"
    for target in "sparql", "n3", "html":
        jobs[f"`export --to {target}`"] = "export", text, "--to", target
    for job, arguments in jobs.items():
        seconds, megabytes = min(measure("-m", "rifxml", *arguments) for _ in range(2))
        row(job, f"{seconds:.1f}", f"{megabytes:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only 1 and 10,000 rules")
    parser.add_argument("--reasoning", action="store_true", help="only the tables of reasoning")
    parser.add_argument(
        "--peers", action="store_true", help="only infer beside Nemo and reasonable"
    )
    parser.add_argument(
        "--ontology", type=Path, nargs="+", default=[], metavar="FILE", help="Turtle, for --peers"
    )
    parser.add_argument("--imports", action="store_true", help="only the table of imports")
    parser.add_argument(
        "--baseline", type=Path, metavar="DIR", help="another checkout, to reason in turn with this"
    )
    options = parser.parse_args()
    quick = options.quick
    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder:
        if options.imports:
            importing.table(Path(folder))
            return
        if options.peers:
            peers.table(Path(folder), options.baseline, options.ontology)
            return
        if not options.reasoning:
            rules_table(Path(folder), [1, 10_000] if quick else [1, 100, 10_000, 100_000], 5)
        if not quick and not options.reasoning:
            shapes_table(Path(folder))
            interchange_table(Path(folder))
            importing.table(Path(folder))
            print(f"\n{editor.table()}")
        if not quick:
            reasoning.tables(Path(folder), options.baseline)
    if not quick and not options.reasoning and not find_spec("rdflib_rif"):
        print("\nrdflib-rif is not installed, so it was not measured.")


main()
