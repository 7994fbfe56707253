"""The steps that the work on one question has proved so far, over all its rounds."""

from ...rules.form import EQUAL, Fact, Row
from ...rules.knowledge import Knowledge
from ...rules.printing import prefixed_terms
from ..model import Model
from .prover import Draft, Prover
from .steps import FlatStep, located


class Record:
    """The steps, and the prover that adds to them."""

    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge = knowledge
        self.drafts: list[Draft] = []
        self.equations: list[int] = []  # the step of each equality, by its number
        self.latest: Prover | None = None

    def prover(self, model: Model, hopeful: bool = False) -> Prover:
        """A hopeful one takes what is undefined for true."""
        if hopeful or self.latest is None or self.latest.model is not model:
            terms = prefixed_terms(self.knowledge)
            self.latest = Prover(model, hopeful, terms, self.drafts, self.equations)
        return self.latest

    def prove_equation(self, model: Model, row: Row) -> None:
        self.equations.extend(self.prover(model).prove(Fact(EQUAL, row[:2])))

    def steps(self) -> list[FlatStep]:
        return located(self.drafts, self.knowledge)
