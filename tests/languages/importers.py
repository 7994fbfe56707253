"""Short ways to import a text, and to see what the import said."""

import pytest

import rifxml


def imported(text, **options):
    return rifxml.import_rules(text=text, **options)


def refusals(text, **options):
    with pytest.raises(rifxml.RifError) as caught:
        imported(text, **options)
    return caught.value.diagnostics


def codes(result):
    return [each.code for each in result.diagnostics]
