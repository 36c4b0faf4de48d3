"""Shrinks a failing site until no single rule, entry or visit can go."""

from support.httpd import OURS

from .checks import check_sites

MOST_CANDIDATES = 64


def reduce_site(site, kind, module=OURS):
    def still_fail(candidates):
        """Starting httpd costs more than a site, so each round tries many at once."""
        faults, _ = check_sites(candidates, module)
        return [any(fault.kind == kind for fault in found) for found in faults]

    while parts := site.parts():
        size = -(-len(parts) // MOST_CANDIDATES)
        groups = [parts[start : start + size] for start in range(0, len(parts), size)]
        results = still_fail([site.without(group) for group in groups])
        spare = [group for group, fails in zip(groups, results, strict=True) if fails]
        if not spare:
            break
        # Two parts may each be spare only while the other is there.
        candidates = [site.without(sum(spare[: count + 1], [])) for count in range(len(spare))]
        failing = [candidate for candidate, fails in zip(candidates, still_fail(candidates), strict=True) if fails]
        if not failing:
            break
        site = failing[-1]
    return site


def report(site, fault, module=OURS):
    reduced = reduce_site(site, fault.kind, module)
    (faults,), _ = check_sites([reduced], module)
    fault = next((found for found in faults if found.kind == fault.kind), fault)
    return f"Seed {site.seed}, {fault.kind}: {fault.message}\n{reduced}\n"
