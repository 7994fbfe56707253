"""The aggregates that SPARQL has, and what it takes to give them RIF's meaning."""

from typing import NamedTuple

from ..exporting.built_ins import TYPES


class Summary(NamedTuple):
    """How a group becomes one value. In the texts, {0} is the variable that is aggregated."""

    expression: str
    has_value: str  # the test of whether a group has one
    of_nothing: str = ""  # the value of an empty group, if it has one
    differs: tuple[str, ...] = ()  # keys of DIFFERENCES
    is_computed: bool = False  # whether the store chooses the result's spelling


_ORDERED = "xs:boolean, xs:date, xs:time, xs:dayTimeDuration, xs:yearMonthDuration"
# SPARQL puts any terms in an order, and RIF only those of one scale. The others have "" here.
_SCALE = (
    f'COALESCE(IF(isNumeric({{0}}), "number", IF({TYPES["string"].test}, "string", '
    f'IF({TYPES["dateTime"].test}, "dateTime", '
    f'IF(DATATYPE({{0}}) IN ({_ORDERED}), STR(DATATYPE({{0}})), "")))), "")'
)
_COMPARABLE = f'COUNT(DISTINCT {_SCALE}) = 1 && MIN({_SCALE}) != ""'
# Given what is no number, some stores skip it, and some stop the whole update.
_NUMBER = "IF(isNumeric({0}), {0}, 0)"
_ALL_NUMBERS = "SUM(IF(isNumeric({0}), 0, 1)) = 0"
_ROUNDING = "range", "order"

SUMMARIES = {
    "Count": Summary("COUNT(*)", "", "0"),
    "Sum": Summary(f"SUM({_NUMBER})", _ALL_NUMBERS, "0", _ROUNDING, is_computed=True),
    "Avg": Summary(
        f"AVG({_NUMBER})", f"COUNT(*) > 0 && {_ALL_NUMBERS}", "", _ROUNDING, is_computed=True
    ),
    "Min": Summary("MIN({0})", _COMPARABLE, differs=("order",)),
    "Max": Summary("MAX({0})", _COMPARABLE, differs=("order",)),
}
