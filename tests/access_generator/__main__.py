"""PYTHONPATH=tests target/venv/bin/python -m access_generator 17 100-199

AUTOINDEX_MODULE names another build of the module.
"""

import argparse
import os
import sys

from .run import check_seeds, explain


def seed_range(text):
    first, _, last = text.partition("-")
    return range(int(first), int(last or first) + 1)


parser = argparse.ArgumentParser(prog="access_generator", description="Compares random sites with stock.")
parser.add_argument("seeds", nargs="+", type=seed_range, help="a seed, or FIRST-LAST")
parser.add_argument("--reduce", type=int, default=3, metavar="N", help="reduce N failures of each kind (3)")
arguments = parser.parse_args()

os.umask(0o022)
failures, tally = check_seeds(seed for seeds in arguments.seeds for seed in seeds)
print(", ".join(f"{name}: {count}" for name, count in sorted(tally.items())), flush=True)
print(explain(failures, arguments.reduce) or "No faults")
sys.exit(bool(failures))
