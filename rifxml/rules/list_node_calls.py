"""The calls by which a list node matches the list of its items. loading/list_nodes.py adds them."""

from .form import ALIKE, MAY_STAND_IN, Row, Shape
from .loading.lists import lists_in
from .numbering import Numbering


class ListNodeCalls:
    """Solves STANDS_FOR, ALIKE and MAY_STAND_IN."""

    def __init__(self, numbering: Numbering) -> None:
        self.numbering = numbering
        self.by_list: dict[int, list[int]] = {}
        self.equalities = -1  # how many there were when that was worked out

    def solutions(self, shape: Shape, places: tuple[int, ...], given: Row) -> list[Row]:
        if shape == MAY_STAND_IN:
            return [given] * (given[2] == given[3] or given[:3] not in self.numbering.listed)
        known = given[0]
        lists = [self.numbering.as_list(known)] if places[0] == 0 or shape == ALIKE else []
        nodes = self.nodes(known) if places[0] == 1 or shape == ALIKE else []
        others = dict.fromkeys([known, *lists, *nodes])
        if len(given) == 2:
            return [given] * (given[1] in others)
        return [(known, each) if places[0] == 0 else (each, known) for each in others]

    def nodes(self, items: int) -> list[int]:
        """Those that stand for a list. A list whose rest is such a node counts as one too."""
        numbering = self.numbering
        if self.equalities != len(numbering.parents):
            self.equalities, self.by_list = len(numbering.parents), {}
            candidates = map(numbering.find, [*numbering.described, *lists_in(numbering)])
            for node in dict.fromkeys(candidates):
                if (plain := numbering.as_list(node)) != node:
                    self.by_list.setdefault(plain, []).append(node)
        return self.by_list.get(items, [])
