"""Measure `infer` beside Nemo and reasonable, from file to file, in wall time."""

import shutil
from importlib.util import find_spec
from pathlib import Path

from .graphs import EX
from .measuring import Run, heading, measure, row, watch
from .reasoning import FROM_A_FOLDER

# Of the ways that we tried to write these, this is Nemo's fastest: a relation for each property.
NEMO_RULES = {
    "families": """parent(?x, ?y) :- given(?x, ex:parent, ?y) .
        ancestor(?x, ?y) :- parent(?x, ?y) .
        ancestor(?x, ?z) :- parent(?x, ?y), ancestor(?y, ?z) .
        all(?x, ex:ancestor, ?y) :- ancestor(?x, ?y) .
        all(?x, ex:is, ex:adult) :- given(?x, ex:age, ?a), ?a > 17 .""",
    "random_graph": """edge(?x, ?y) :- given(?x, ex:edge, ?y) .
        path(?x, ?y) :- edge(?x, ?y) .
        path(?x, ?z) :- path(?x, ?y), edge(?y, ?z) .
        all(?x, ex:path, ?y) :- path(?x, ?y) .""",
}
NEMO = f'''import sys, nmo_python as nemo
folder, rules = sys.argv[1:]
engine = nemo.NemoEngine(nemo.load_string(f"""@prefix ex: <{EX}> .
    @import given :- ntriples {{{{ resource = "{{folder}}/data.nt" }}}} .
    all(?s, ?p, ?o) :- given(?s, ?p, ?o) . {{rules}}
    @export all :- ntriples {{{{ resource = "out.nt" }}}} ."""))
engine.reason()
engine.write_result("all", nemo.NemoOutputManager(folder, overwrite=True))'''
REASONABLE = """import sys, reasonable
reasoner = reasonable.PyReasoner()
for path in sys.argv[2:]:
    reasoner.load_file(path)
with open(sys.argv[1], "w") as out:
    out.writelines(f"{s.n3()} {p.n3()} {o.n3()} .\\n" for s, p, o in reasoner.reason())"""

Job = tuple[object, ...]


class Race:
    def __init__(self, folder: Path, baseline: Path | None) -> None:
        self.folder, self.baseline = folder, baseline
        self.data, self.out = folder / "data.nt", folder / "out.nt"

    def prepare(self, workload: str, size: int) -> None:
        imports = "from benchmarks.graphs import *; from benchmarks.ontologies import *"
        measure("-c", f"{imports}; {workload}(Path({str(self.folder)!r}), {size})")

    def infer(self, *options: object) -> Job:
        return "-m", "rifxml", "infer", self.folder / "rules.rifps", *options, "-o", self.out

    def nemo(self, workload: str) -> dict[str, Job]:
        job = "-c", NEMO, self.folder, NEMO_RULES[workload]
        return {"Nemo": job} if find_spec("nmo_python") else {}

    def earlier(self, job: Job) -> dict[str, Job]:
        return (
            {"the baseline": ("-c", FROM_A_FOLDER, self.baseline, *job[2:])}
            if self.baseline
            else {}
        )

    def under_owl(self, what: str, files: list[Path]) -> None:
        peer = {"reasonable": ("-c", REASONABLE, self.out, *files)}
        job = self.infer("--profile", "owl-rl", *(f"--data={each}" for each in files))
        ours = {"rifxml": job, "rifxml on clingo": (*job, "--engine", "clingo")}
        self.run(what, (peer if find_spec("reasonable") else {}) | ours, 5)

    def run(self, what: str, jobs: dict[str, Job], runs: int) -> None:
        """The first job is the yardstick. They take turns, so that a busy spell hits them all."""
        found: dict[str, list[Run]] = {job: [] for job in jobs}
        sizes = {}
        for _ in range(runs):
            for job, arguments in jobs.items():
                self.out.unlink(missing_ok=True)
                found[job].append(watch(*arguments))
                with open(self.out, "rb") as written:
                    sizes[job] = sum(1 for _ in written)
        first = min(next(iter(found.values()))).seconds
        for job, own in found.items():
            seconds, megabytes = min(own).seconds, max(each.megabytes for each in own)
            time = f"{seconds:.2f}", f"{seconds / first:.2f}"
            row(what, job, f"{sizes[job]:,}", *time, f"{megabytes:.0f}")


def table(folder: Path, baseline: Path | None, ontology: list[Path]) -> None:
    race = Race(folder, baseline)
    job = race.infer("--data", race.data)
    heading("input", "program", "triples out", "wall s", "× first", "peak MB")
    for size in 100, 10_000, 30_000:
        race.prepare("families", size)
        race.run(f"families, {size:,} triples", race.earlier(job) | {"rifxml": job}, 7)
    race.prepare("families", 1_000_000)
    race.run("families, 1,000,000 triples", race.nemo("families") | {"rifxml": job}, 5)
    race.prepare("families", 10_000_000)
    race.run("families, 10,000,000 triples", {"rifxml, `--memory 1GB`": (*job, "--memory=1GB")}, 1)
    race.prepare("random_graph", 600)
    race.run("closure, 6,000 edges", race.nemo("random_graph") | {"rifxml": job}, 5)
    for what, workload, size in ("a university", "university", 100_000), ("tags", "tagged", 600):
        race.prepare(workload, size)
        # reasonable reads N-Triples only under the name of Turtle.
        race.under_owl(f"OWL 2 RL, {what}", [shutil.copy(race.data, folder / "data.ttl")])
    if ontology:
        race.under_owl(f"OWL 2 RL, {ontology[0].name}", ontology)
