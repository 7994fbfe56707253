"""Measure `infer` beside clingo alone, two SPARQL engines and owlrl."""

from importlib.util import find_spec
from pathlib import Path

from .measuring import Cost, heading, measure, row

# Each reads the data, and writes all that follows into a file.
CLINGO = """import sys, clingo
control = clingo.Control(); control.load(sys.argv[1]); control.ground()
with open(sys.argv[2], "w") as out:
    control.solve(on_model=lambda m: print(clingo.Function("", m.symbols(shown=True)), file=out))
"""
TO_A_FIXPOINT = """from benchmarks.graphs import FAMILY_FOR_SPARQL as updates
store.update(updates[0]); store.update(updates[1]); size = 0
while size < (size := len(store)): store.update(updates[2])
"""
OXIGRAPH = f"""import sys, pyoxigraph as ox
store = ox.Store(); store.load(path=sys.argv[1])
{TO_A_FIXPOINT}store.dump(sys.argv[2], from_graph=ox.DefaultGraph())"""
RDFLIB = f"""import sys, rdflib
store = rdflib.Graph().parse(sys.argv[1])
{TO_A_FIXPOINT}store.serialize(sys.argv[2], format="nt", encoding="utf-8")"""
OWLRL = """import sys, rdflib, owlrl
store = rdflib.Graph().parse(sys.argv[1])
owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(store)
store.serialize(sys.argv[2], format="nt", encoding="utf-8")"""
FROM_A_FOLDER = """import runpy, sys
sys.path.insert(0, sys.argv.pop(1))
runpy.run_module("rifxml", run_name="__main__")"""


class Bench:
    def __init__(self, folder: Path, baseline: Path | None) -> None:
        self.baseline = baseline
        self.folder, self.data, self.out = folder, folder / "data.nt", folder / "out.nt"

    def prepare(self, workload: str, size: int) -> None:
        # A child starts with its parent's peak memory, so this process never holds a workload.
        measure(
            "-c", f"from benchmarks.graphs import *; {workload}(Path({str(self.folder)!r}), {size})"
        )

    def infer(self, *options: str, rules: str = "rules.rifps") -> tuple[object, ...]:
        files = self.folder / rules, "--data", self.data, "-o", self.out
        return "-m", "rifxml", "infer", *files, *options, "--engine=clingo"

    def count(self, mark: bytes) -> int:
        with open(self.out, "rb") as written:
            return sum(piece.count(mark) for piece in iter(lambda: written.read(1 << 20), b""))

    def compare(self, what: str, jobs: dict[str, tuple[object, ...]], runs: int) -> None:
        """The first job is the yardstick. They take turns, so that a busy spell hits them all."""
        if self.baseline and "rifxml" in jobs:
            jobs["the baseline"] = "-c", FROM_A_FOLDER, self.baseline, *jobs["rifxml"][2:-1]
        best: dict[str, Cost] = {}
        sizes = {}
        for _ in range(runs):
            for job, arguments in jobs.items():
                cost = measure(*arguments)
                best[job] = min(cost, best.get(job, cost))
                sizes[job] = self.count(b"(") - 1 if job == "clingo alone" else self.count(b"\n")
        first = next(iter(best.values()))
        for job, (seconds, megabytes) in best.items():
            time = f"{seconds:.2f}", f"{seconds / first.seconds:.2f}"
            row(
                what,
                job,
                f"{sizes[job]:,}",
                *time,
                f"{megabytes:.0f}",
                f"{megabytes / first.megabytes:.1f}",
            )


def tables(folder: Path, baseline: Path | None) -> None:
    bench = Bench(folder, baseline)
    files = bench.data, bench.out
    heading("input", "program", "facts out", "CPU s", "× first", "peak MB", "× first")
    for size, runs in (10_000, 3), (100_000, 3):
        bench.prepare("families", size)
        jobs = {
            "clingo alone": ("-c", CLINGO, folder / "data.lp", bench.out),
            "rifxml": bench.infer(),
            "Oxigraph's SPARQL": ("-c", OXIGRAPH, *files),
        }
        if size == 10_000:
            jobs["rdflib's SPARQL"] = "-c", RDFLIB, *files
        bench.compare(f"{size:,} triples", jobs, runs)
    bench.prepare("ontology", 2000)
    jobs = {"rifxml": bench.infer("--profile", "owl-rl")}
    if find_spec("owlrl"):
        jobs["owlrl"] = "-c", OWLRL, *files
    bench.compare("OWL 2 RL, 2,000 people", jobs, 2)
    bench.prepare("chain", 10_000)
    bench.compare("a chain of 10,000 rules", {"rifxml": bench.infer()}, 3)
    bench.prepare("game", 100_000)
    jobs = {"rifxml": bench.infer("--semantics", "well-founded", "--undefined")}
    bench.compare("a well-founded game of 100,000 moves", jobs, 2)
    bench.prepare("orders", 10_000)
    bench.compare("10,000 firings over 10,000 facts", {"rifxml": bench.infer()}, 3)
    bench.prepare("purchases", 100_000)
    jobs = {
        "copying the prices": bench.infer(rules="copy.rifps"),
        "a sum for each customer": bench.infer(rules="sum.rifps"),
    }
    bench.compare("100,000 orders", jobs, 3)
    bench.prepare("grandparents", 100_000)
    bench.out.write_text("")
    command = "evaluate", folder / "rules.rifps", "--structure", folder / "structure.toml"
    bench.compare("`evaluate` on 100,000 facts", {"rifxml": ("-m", "rifxml", *command)}, 2)
