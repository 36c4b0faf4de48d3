"""Listings with a README.md that is a changelog, through a real httpd."""

import random
import statistics
import time
from pathlib import Path

from support.httpd import DEBIAN_CONFIG, Httpd, make_folder, memory_kib, one_process, remove_folder
from support.texts import changelog

ROUNDS = 25


def measure(root: Path, text: str) -> list[str]:
    (root / "README.md").write_text(text)
    with Httpd(root, f"{DEBIAN_CONFIG}ReadmeName README.md\n{one_process()}") as server:
        times = []
        for _ in range(ROUNDS):
            start = time.perf_counter()
            answer = server.get()
            times.append(time.perf_counter() - start)
            assert answer.status == 200 and len(answer.body) > len(text)
        [worker] = server.workers()
        return [f"{statistics.median(times) * 1000:.1f} ms", f"{memory_kib(worker, 'VmRSS') / 1024:.0f} MiB"]


def main() -> None:
    root = make_folder()
    print(
        f"\nA listing with a README.md: the median of {ROUNDS} requests in turn, and the worker's memory after them\n"
    )
    print("| Readme | Time | Memory | Time, with raw HTML | Memory |\n|--:|--:|--:|--:|--:|")
    try:
        for kilobytes in [10, 500]:
            texts = [changelog(random.Random(1), kilobytes * 1000, has_html) for has_html in [False, True]]
            print(f"| {kilobytes} KB | {' | '.join(cell for text in texts for cell in measure(root, text))} |")
    finally:
        remove_folder(root)


main()
