"""Checks a range of seeds."""

from collections import Counter
from itertools import groupby

from support.httpd import OURS

from .checks import check_sites
from .draw import SEEDS_PER_PLATFORM, draw_site
from .reduce import report


def check_seeds(seeds, module=OURS):
    """Each failing site with its first fault of each kind, and the tally."""
    failures, tally = [], Counter()
    for _, batch in groupby(seeds, lambda seed: seed // SEEDS_PER_PLATFORM):
        sites = [draw_site(seed) for seed in batch]
        faults, batch_tally = check_sites(sites, module)
        tally += batch_tally
        for site, found in zip(sites, faults, strict=True):
            failures += [(site, fault) for fault in {fault.kind: fault for fault in reversed(found)}.values()]
    return failures, tally


def explain(failures, most_reduced=3, module=OURS):
    """All failing seeds by kind, and the first few of each kind as reduced configurations."""
    lines = []
    for kind in sorted({fault.kind for _, fault in failures}):
        of_kind = [(site, fault) for site, fault in failures if fault.kind == kind]
        lines.append(f"Seeds that fail on {kind}: {' '.join(str(site.seed) for site, _ in of_kind)}\n")
        lines += [report(site, fault, module) for site, fault in of_kind[:most_reduced]]
    return "\n".join(lines)
