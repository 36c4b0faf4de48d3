"""Ours, stock, nginx and lighttpd in turn, on the same folders. It prints Markdown tables.

Arguments, if any, name the parts to run. AUTOINDEX_MODULE names another build of the module, and
BENCH_SECONDS says how long each latency is sampled.
"""

import gzip
import os
import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from support.httpd import DEBIAN_CONFIG, PROJECT, STOCK, Httpd, make_folder, memory_kib, one_process, remove_folder
from support.peers import Lighttpd, Nginx

import deployed
from measure import Listing, Server, complete_body, folder, median_ms, median_rates, ours, print_table

SIZES = [20, 1000, 10_000, 100_000]


def contenders(root: Path, config: str = "") -> dict:
    return {
        "ours": lambda: ours(root, config),
        "stock": lambda: Httpd(root, DEBIAN_CONFIG + config, module=STOCK),
        "nginx": lambda: Nginx(root),
        "lighttpd": lambda: Lighttpd(root),
    }


def peak_growth_kib(start: Callable[[], Server], path: str, count: int) -> int:
    """Of a new server's workers, over what a small listing needs."""
    with start() as server:
        for _ in range(20):
            server.get("/20/")
        before = {pid: memory_kib(pid, "VmHWM") for pid in server.workers()}
        complete_body(server, Listing(path, count))
        return max(memory_kib(pid, "VmHWM") - peak for pid, peak in before.items())


def running(stack: ExitStack, starters: dict, names: list[str] | None = None) -> dict:
    return {name: stack.enter_context(starters[name]()) for name in names or starters}


def in_turn(root: Path, servers: dict, measure: Callable[..., dict], sizes: list[int] = SIZES) -> dict:
    return {f"{count:,}": measure(servers, Listing(folder(root, count), count)) for count in sizes}


def latency(root: Path, stack: ExitStack) -> None:
    print_table("Latency in ms", in_turn(root, running(stack, contenders(root)), median_ms))


def for_each_size(root: Path, subjects: dict, measure: Callable[..., float], sizes: list[int] = SIZES) -> dict:
    return {
        f"{count:,}": {name: measure(subject, folder(root, count), count) for name, subject in subjects.items()}
        for count in sizes
    }


def throughput(root: Path, stack: ExitStack) -> None:
    print_table("Requests a second", in_turn(root, running(stack, contenders(root)), median_rates))


def size(root: Path, stack: ExitStack) -> None:
    def gzipped_kib(server: Server, path: str, count: int) -> float:
        return len(gzip.compress(complete_body(server, Listing(path, count)), 6)) / 1024

    print_table("Gzipped size in KiB", for_each_size(root, running(stack, contenders(root)), gzipped_kib))


def memory(root: Path, _: ExitStack) -> None:
    folder(root, 20)
    print_table("Growth of peak memory in KiB", for_each_size(root, contenders(root, one_process(2)), peak_growth_kib))


def unshared(root: Path, stack: ExitStack) -> None:
    """Where every file needs a subrequest of its own."""
    rows = {}
    for label, config in [
        ("Under a `<Location>`", "<Location />\nRequire all granted\n</Location>"),
        ("Under an `<If>`", "<If false>\nRequire all denied\n</If>"),
    ]:
        servers = running(stack, contenders(root, config), ["ours", "stock"])
        rows[label] = median_ms(servers, Listing(folder(root, 10_000), 10_000))
    print_table("Latency in ms at 10,000 entries", rows)


def cache(root: Path, stack: ExitStack) -> None:
    (root / "cache").mkdir()
    (root / "cache").chmod(0o777)
    recipe = (PROJECT / "httpd-conf/cache.conf").read_text().replace("/srv/pub", str(root)).replace('"/pub/"', "/")
    recipe = recipe.replace("/var/cache/apache2/mod_cache_disk", f"{root}/cache")
    servers = {
        "ours": stack.enter_context(ours(root)),
        "cached": stack.enter_context(ours(root, recipe, modules=["cache", "cache_disk", "headers"])),
    }
    print_table("Requests a second with mod_cache", in_turn(root, servers, median_rates, [1000, 10_000]))


def scale(root: Path, stack: ExitStack) -> None:
    start = contenders(root, one_process(2))["ours"]
    folder(root, 20)
    print("\nGrowth with size\n\n| Entries | µs an entry | Bytes an entry |\n|--:|--:|--:|")
    for count in [10_000, 100_000, 1_000_000]:
        path = folder(root, count)
        milliseconds = median_ms({"ours": stack.enter_context(start())}, Listing(path, count))["ours"]
        print(
            f"| {count:,} | {milliseconds * 1000 / count:.1f} | {peak_growth_kib(start, path, count) * 1024 / count:.0f} |"
        )


def main() -> None:
    parts = {
        part.__name__: part for part in [*deployed.PARTS, latency, throughput, memory, size, unshared, cache, scale]
    }
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"No such part: {', '.join(sorted(unknown))}. There are: {', '.join(parts)}")
    os.umask(0o022)
    root = make_folder()
    try:
        for name in sys.argv[1:] or parts:
            with ExitStack() as stack:
                parts[name](root, stack)
    finally:
        remove_folder(root)


main()
