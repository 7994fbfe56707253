"""Measure a Reasoner within one process: python -m benchmarks.reasoner [TRIPLES]"""

import gc
import random
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

from rdflib import Graph, Literal, Namespace

import rifxml

from . import graphs
from .measuring import heading, row

E = Namespace(graphs.EX)
RUNS, QUESTIONS = 5, 200


def seconds(job, runs: int = RUNS) -> float:
    """The least wall time of some runs."""
    times = []
    for _ in range(runs):
        gc.collect()
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
        del result
    return min(times)


def questions(people: int) -> list[str]:
    """Some hold, some do not, and some speak of a person whom the data does not have."""
    draw = random.Random(1)
    firsts = (draw.randrange(1, people + people // 10) for _ in range(QUESTIONS))
    return [f"ex:p{n}[ex:ancestor -> ex:p{n - draw.randrange(1, 4)}]" for n in firsts]


def change(reasoner: rifxml.Reasoner, serial: int) -> list[tuple]:
    """Add five children with their ages, and ask about one."""
    triples = []
    for n in range(5):
        child = E[f"child{serial}-{n}"]
        triples += (child, E.parent, E[f"p{8 * (5 * serial + n) + 7}"]), (child, E.age, Literal(30))
    reasoner.add(triples)
    assert reasoner.entails(f"ex:child{serial}-0[ex:ancestor -> ex:p{40 * serial}]")
    return triples


def added_to_a_graph(triples: list[tuple]) -> Graph:
    graph = Graph()
    for each in triples:
        graph.add(each)
    return graph


def table(folder: Path, size: int = 50_000) -> None:
    graphs.families(folder, size)
    rules, data = rifxml.load(folder / "rules.rifps"), folder / "data.nt"
    graph = Graph().parse(data)
    asked = questions(len(set(graph.subjects())))
    heading(f"{size:,} triples", "wall ms", "× first")

    def show(name: str, time: float, first: float) -> None:
        row(name, f"{1000 * time:,.1f}", f"{time / first:.3f}")

    once = seconds(lambda: rifxml.infer(rules, data=graph))
    show("`infer` on a Graph", once, once)
    show("`infer` on a file", seconds(lambda: rifxml.infer(rules, data=data)), once)
    show(
        "making a `Reasoner` on the Graph",
        seconds(lambda: rifxml.Reasoner(rules, data=graph)),
        once,
    )
    with rifxml.Reasoner(rules, data=graph) as reasoner:
        added = []
        times = [seconds(lambda n=n: added.append(change(reasoner, n)), 1) for n in range(RUNS)]
        show("adding ten triples and asking, the first time", times[0], once)
        show("the same, the slowest of four more", max(times[1:]), once)
        show("removing ten triples", seconds(lambda: reasoner.remove(added.pop())), once)
        show(
            f"{QUESTIONS} ground questions",
            seconds(lambda: list(map(reasoner.entails, asked))),
            once,
        )
        queries = [f"{each.partition('[')[0]}[ex:ancestor -> ?who]" for each in asked]
        show(
            f"{QUESTIONS} queries",
            seconds(lambda: [reasoner.query(e).bindings for e in queries]),
            once,
        )
        sparql = "SELECT ?who { ex:p7 ex:ancestor ?who }"
        show("a SPARQL query, the first time", seconds(lambda: reasoner.query(sparql), 1), once)
        show("the same again", seconds(lambda: reasoner.query(sparql)), once)
    facts = rifxml.infer(rules, data=graph)
    triples = list(facts)
    heading(f"the {len(triples):,} triples that follow", "wall ms", "× first")
    floor = seconds(lambda: added_to_a_graph(triples))
    show("rdflib adds them to a Graph", floor, floor)
    show("`to_graph()`, with a Graph as the data", seconds(facts.to_graph), floor)
    show(
        "`to_graph()`, with a file as the data",
        seconds(rifxml.infer(rules, data=data).to_graph),
        floor,
    )
    tracemalloc.start()
    with rifxml.Reasoner(rules, data=graph):
        gc.collect()
        print(f"\nThe Reasoner holds {tracemalloc.get_traced_memory()[0] / 10**6:.0f} MB.")
    tracemalloc.stop()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        table(Path(temporary), *map(int, sys.argv[1:]))
