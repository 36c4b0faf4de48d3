"""Ours, stock, nginx and lighttpd in turn, on the same folders. It prints Markdown tables.

Arguments, if any, name the parts to run.
"""

import gzip
import http.client
import os
import re
import statistics
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from support.httpd import DEBIAN_CONFIG, PROJECT, STOCK, Httpd, make_folder, memory_kib, one_process, remove_folder
from support.pages import run
from support.peers import Lighttpd, Nginx, Peer
from support.trees import big_folder

SIZES = [20, 1000, 10_000, 100_000]
WRK_ROUNDS = 5

Server = Httpd | Peer


def folder(root: Path, count: int, versioned: bool = False) -> str:
    name = f"{'v' if versioned else ''}{count}"
    if not (root / name).exists():
        big_folder(root / name, count, versioned=versioned)
        os.sync()
    return f"/{name}/"


def contenders(root: Path, config: str = "") -> dict:
    return {
        "ours": lambda: Httpd(root, DEBIAN_CONFIG + config),
        "stock": lambda: Httpd(root, DEBIAN_CONFIG + config, module=STOCK),
        "nginx": lambda: Nginx(root),
        "lighttpd": lambda: Lighttpd(root),
    }


def complete_body(server: Server, path: str, count: int) -> bytes:
    answer = server.get(path)
    assert answer.status == 200 and len(re.findall(rb'<a href="\w+-\d{7}', answer.body)) == count
    return answer.body


def median_ms(servers: dict, path: str, count: int) -> dict[str, float]:
    """The servers take turns, so that a busy moment of the machine hits all alike."""
    lengths = {name: len(complete_body(server, path, count)) for name, server in servers.items()}
    times: dict[str, list[float]] = {name: [] for name in servers}
    buffer = bytearray(1 << 18)
    for _ in range(max(3, min(301, 600_000 // count))):
        for name, server in servers.items():
            connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=300)
            connection.connect()
            start = time.perf_counter()
            connection.request("GET", path)
            response = connection.getresponse()
            length = sum(iter(lambda: response.readinto(buffer), 0))
            elapsed = time.perf_counter() - start
            connection.close()
            if (response.status, length) == (200, lengths[name]):
                times[name].append(elapsed * 1000)
    return {name: statistics.median(samples) for name, samples in times.items()}


def requests_per_second(server: Server, path: str, count: int) -> float:
    length = len(complete_body(server, path, count))
    seconds = 8 if count > 10_000 else 2 if count > 1000 else 1
    script = Path(__file__).with_name("complete.lua")
    report = run(
        "wrk", "-t1", "-c4", f"-d{seconds}s", "--timeout", "60s", "-s", script, server.url + path, "--", str(length)
    )
    # Requests that wrk abandoned must not slow the next server.
    time.sleep(count / 20_000)
    return int(re.search(rb"complete: (\d+)", report)[1]) / seconds


def median_rates(root: Path, servers: dict, sizes: list[int]) -> dict:
    """Short rounds in turn, for the same reason as in `median_ms`."""
    rounds = [for_each_size(root, servers, requests_per_second, sizes) for _ in range(WRK_ROUNDS)]
    return {
        label: {name: statistics.median(rates[label][name] for rates in rounds) for name in servers}
        for label in rounds[0]
    }


def peak_growth_kib(start: Callable[[], Server], path: str, count: int) -> int:
    """Of a new server's workers, over what a small listing needs."""
    with start() as server:
        for _ in range(20):
            server.get("/20/")
        before = {pid: memory_kib(pid, "VmHWM") for pid in server.workers()}
        complete_body(server, path, count)
        return max(memory_kib(pid, "VmHWM") - peak for pid, peak in before.items())


def print_table(title: str, rows: dict[str, dict[str, float]]) -> None:
    names = list(next(iter(rows.values())))
    print(f"\n{title}; in brackets, relative to {names[0]}\n\n| | {' | '.join(names)} |\n|---|{'--:|' * len(names)}")
    for label, row in rows.items():
        base = row[names[0]]
        cells = [
            f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}"
            + (f" ({value / base:.2f})" if name != names[0] and base else "")
            for name, value in row.items()
        ]
        print(f"| {label} | {' | '.join(cells)} |", flush=True)


def running(stack: ExitStack, starters: dict, names: list[str] | None = None) -> dict:
    return {name: stack.enter_context(starters[name]()) for name in names or starters}


def latency(root: Path, stack: ExitStack) -> None:
    servers = running(stack, contenders(root))
    print_table("Latency in ms", {f"{count:,}": median_ms(servers, folder(root, count), count) for count in SIZES})


def for_each_size(root: Path, subjects: dict, measure: Callable[..., float], sizes: list[int] = SIZES) -> dict:
    return {
        f"{count:,}": {name: measure(subject, folder(root, count), count) for name, subject in subjects.items()}
        for count in sizes
    }


def throughput(root: Path, stack: ExitStack) -> None:
    print_table("Requests a second", median_rates(root, running(stack, contenders(root)), SIZES))


def size(root: Path, stack: ExitStack) -> None:
    def gzipped_kib(server: Server, path: str, count: int) -> float:
        return len(gzip.compress(complete_body(server, path, count), 6)) / 1024

    print_table("Gzipped size in KiB", for_each_size(root, running(stack, contenders(root)), gzipped_kib))


def memory(root: Path, _: ExitStack) -> None:
    folder(root, 20)
    print_table("Growth of peak memory in KiB", for_each_size(root, contenders(root, one_process(2)), peak_growth_kib))


def unshared(root: Path, stack: ExitStack) -> None:
    """Where every file needs a subrequest of its own."""
    rows = {}
    for label, config, versioned in [
        ("No two files with the same extensions", "", True),
        ("Under a `<Location>`", "<Location />\nRequire all granted\n</Location>", False),
        ("Under an `<If>`", "<If false>\nRequire all denied\n</If>", False),
    ]:
        servers = running(stack, contenders(root, config), ["ours", "stock"])
        rows[label] = median_ms(servers, folder(root, 10_000, versioned), 10_000)
    print_table("Latency in ms at 10,000 entries", rows)


def cache(root: Path, stack: ExitStack) -> None:
    (root / "cache").mkdir()
    (root / "cache").chmod(0o777)
    recipe = (PROJECT / "httpd-conf/cache.conf").read_text().replace("/srv/pub", str(root)).replace('"/pub/"', "/")
    recipe = recipe.replace("/var/cache/apache2/mod_cache_disk", f"{root}/cache")
    servers = {
        "ours": stack.enter_context(Httpd(root, DEBIAN_CONFIG)),
        "cached": stack.enter_context(Httpd(root, DEBIAN_CONFIG + recipe, modules=["cache", "cache_disk", "headers"])),
    }
    print_table("Requests a second with mod_cache", median_rates(root, servers, [1000, 10_000]))


def scale(root: Path, stack: ExitStack) -> None:
    start = contenders(root, one_process(2))["ours"]
    folder(root, 20)
    print("\nGrowth with size\n\n| Entries | µs an entry | Bytes an entry |\n|--:|--:|--:|")
    for count in [10_000, 100_000, 1_000_000]:
        path = folder(root, count)
        milliseconds = median_ms({"ours": stack.enter_context(start())}, path, count)["ours"]
        print(
            f"| {count:,} | {milliseconds * 1000 / count:.1f} | {peak_growth_kib(start, path, count) * 1024 / count:.0f} |"
        )


def main() -> None:
    os.umask(0o022)
    root = make_folder()
    try:
        for part in [latency, throughput, memory, size, unshared, cache, scale]:
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                with ExitStack() as stack:
                    part(root, stack)
    finally:
        remove_folder(root)


main()
