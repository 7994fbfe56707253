"""A short run of the mutation fuzzer."""

from collections import Counter

import pytest

from tools.fuzz import try_seed


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, 4000, 1000))
def test_mutants_are_refused_cleanly_or_survive(first):
    outcomes = Counter(map(try_seed, range(first, first + 1000)))
    assert min(outcomes["accepted"], outcomes["refused"]) > 100
