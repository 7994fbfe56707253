"""Print a scoreboard: python -m conformance [--w3c PATH] [--only WORD]"""

import argparse
import sys
from collections import Counter
from pathlib import Path

from . import exports, imports, own, reasoning, runs, w3c


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m conformance", description=__doc__)
    parser.add_argument("--w3c", type=Path, metavar="PATH", help="a folder of W3C's test cases")
    parser.add_argument("--only", default="", metavar="WORD", help="just the groups with this word")
    options = parser.parse_args()
    suite = options.w3c
    if suite is not None and not w3c.manifests(suite):
        parser.error(f"{suite} holds no test case")
    of_w3c = [*w3c.checks(suite), *w3c.entailments(suite)] if suite else []
    total: Counter[str] = Counter()
    passed: Counter[str] = Counter()
    checks = [
        *own.checks(),
        *reasoning.checks(),
        *runs.checks(),
        *exports.checks(),
        *imports.checks(),
        *of_w3c,
    ]
    for group, name, check in (each for each in checks if options.only in each.group):
        total[group] += 1
        try:
            check()
        except Exception as error:
            print(f"FAILED {group}: {name}: {type(error).__name__}: {error}")
        else:
            passed[group] += 1
    for group, count in total.items():
        print(f"{group:44}{passed[group]:4} of {count}")
    failed = total.total() - passed.total()
    print(f"{passed.total()} passed, {failed} failed")
    return 1 if failed else 0


sys.exit(main())
