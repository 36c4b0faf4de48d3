"""Times listings. The servers always take turns, so that a busy moment of the machine hits all alike."""

import gzip
import http.client
import os
import re
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from folders import mirror_folder
from support.httpd import DEBIAN_CONFIG, Httpd, cpu_seconds
from support.pages import run
from support.peers import Lighttpd, Peer

LATENCY_SECONDS = float(os.environ.get("BENCH_SECONDS", 3))
FEWEST_TURNS, MOST_TURNS = 3, 301
THROUGHPUT_ROUNDS = 3
CONNECTIONS = 4

Server = Httpd | Peer


@dataclass(frozen=True)
class Listing:
    path: str
    entries: int
    is_gzipped: bool = False

    @property
    def headers(self) -> dict[str, str]:
        return {"Accept-Encoding": "gzip"} if self.is_gzipped else {}


@dataclass(frozen=True)
class Timing:
    """`ms` is the median time to the last byte, and `cpu_ms` the mean that the server's workers spend."""

    ms: float
    cpu_ms: float


class Busy(Exception):
    pass


def ours(root: Path, config: str = "", **options: object) -> Httpd:
    return Httpd(root, DEBIAN_CONFIG + config, **options)


def folder(root: Path, count: int) -> str:
    name = str(count)
    if not (root / name).exists():
        mirror_folder(root / name, count)
        os.sync()
    return f"/{name}/"


def complete_body(server: Server, listing: Listing) -> bytes:
    """As it was sent."""
    answer = server.get(listing.path, listing.headers)
    page = gzip.decompress(answer.body) if listing.is_gzipped else answer.body
    assert answer.status == 200 and page.count(b'<a href="lib') == listing.entries
    return answer.body


def seconds_to_last_byte(server: Server, listing: Listing, length: int) -> float:
    buffer = bytearray(1 << 18)
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=300)
    connection.connect()
    start = time.perf_counter()
    connection.request("GET", listing.path, headers=listing.headers)
    response = connection.getresponse()
    received = sum(iter(lambda: response.readinto(buffer), 0))
    elapsed = time.perf_counter() - start
    connection.close()
    if response.status == 503 and isinstance(server, Lighttpd):
        raise Busy
    assert (response.status, received) == (200, length), (
        f"{type(server).__name__}: {response.status} for {listing.path}"
    )
    return elapsed


def cpu_by_worker(server: Server) -> dict[int, float]:
    return {pid: cpu_seconds(pid) for pid in server.workers()}


def timings(servers: dict[str, Server], listing: Listing) -> dict[str, Timing]:
    lengths = {name: len(complete_body(server, listing)) for name, server in servers.items()}
    cpu_before = {name: cpu_by_worker(server) for name, server in servers.items()}
    samples: dict[str, list[float]] = {name: [] for name in servers}
    deadline = time.monotonic() + LATENCY_SECONDS
    turns = 0
    while turns < FEWEST_TURNS or (turns < MOST_TURNS and time.monotonic() < deadline):
        for name, server in servers.items():
            samples[name].append(seconds_to_last_byte(server, listing, lengths[name]))
        turns += 1

    def timing(name: str) -> Timing:
        spent = sum(now - cpu_before[name].get(pid, 0) for pid, now in cpu_by_worker(servers[name]).items())
        return Timing(statistics.median(samples[name]) * 1000, spent * 1000 / turns)

    return {name: timing(name) for name in servers}


def median_ms(servers: dict[str, Server], listing: Listing) -> dict[str, float]:
    return {name: timing.ms for name, timing in timings(servers, listing).items()}


def ask_until_served(server: Server, listing: Listing, length: int) -> None:
    """lighttpd answers 503 while it is busy with other listings."""
    while True:
        try:
            seconds_to_last_byte(server, listing, length)
            return
        except Busy:
            time.sleep(0.01)


def requests_per_second(server: Server, listing: Listing, length: int) -> float:
    if listing.entries >= 10_000:
        # So few answers fit in a short run of wrk that those it abandons would decide the result.
        count = CONNECTIONS * max(1, 40_000 // listing.entries)
        start = time.perf_counter()
        with ThreadPoolExecutor(CONNECTIONS) as pool:
            list(pool.map(lambda _: ask_until_served(server, listing, length), range(count)))
        return count / (time.perf_counter() - start)
    headers = [f"-H{name}: {value}" for name, value in listing.headers.items()]
    script = Path(__file__).with_name("complete.lua")
    report = run(
        "wrk", "-t1", f"-c{CONNECTIONS}", "-d1s", *headers, "-s", script, server.url + listing.path, str(length)
    )
    # Requests that wrk abandoned must not slow the next server.
    time.sleep(listing.entries / 20_000)
    return int(re.findall(rb"complete: (\d+)", report)[0])


def median_rates(servers: dict[str, Server], listing: Listing) -> dict[str, float]:
    lengths = {name: len(complete_body(server, listing)) for name, server in servers.items()}
    rounds = [
        {name: requests_per_second(server, listing, lengths[name]) for name, server in servers.items()}
        for _ in range(THROUGHPUT_ROUNDS)
    ]
    return {name: statistics.median(rates[name] for rates in rounds) for name in servers}


def figure(value: float) -> str:
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}"


def print_table(title: str, rows: dict[str, dict[str, float]]) -> None:
    names = list(next(iter(rows.values())))
    print(f"\n{title}; in brackets, relative to {names[0]}\n\n| | {' | '.join(names)} |\n|---|{'--:|' * len(names)}")
    for label, row in rows.items():
        base = row[names[0]]
        cells = [
            figure(value) + (f" ({value / base:.2f})" if name != names[0] and base else "")
            for name, value in row.items()
        ]
        print(f"| {label} | {' | '.join(cells)} |", flush=True)
