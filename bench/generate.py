"""`autoindex-xml generate` beside `tree -H`, on 100,000 files."""

import statistics
import time
from pathlib import Path

from support.httpd import COMMAND, make_folder, remove_folder
from support.pages import run
from support.trees import big_folder

FILES = 100_000


def seconds(*command: str | Path) -> float:
    start = time.perf_counter()
    run(*command)
    return time.perf_counter() - start


def measure(scratch: Path, folders: int) -> list[float]:
    root = scratch / str(folders)
    for number in range(folders):
        big_folder(root / f"folder-{number}", FILES // folders, folder_share=FILES + 1)
    run("sync")
    tree = ["tree", "-H", ".", "-o", scratch / "tree.html", root]
    rounds = []
    for _ in range(7):
        first, second = [seconds(COMMAND, "generate", "-q", root) for _ in range(2)]
        run(COMMAND, "generate", "-q", "--clean", root)
        rounds.append([first, second, seconds(*tree), seconds(*tree, "-s", "-D")])
    return [statistics.median(column) * 1000 for column in zip(*rounds)]


def main() -> None:
    scratch = make_folder()
    print(f"\nMilliseconds for {FILES:,} files\n")
    print("| Folders | `generate` | Its second run | `tree -H` | `tree -H -s -D` |\n|--:|--:|--:|--:|--:|")
    try:
        for folders in [1, 100, 1000]:
            print(f"| {folders:,} | " + " | ".join(f"{value:.0f}" for value in measure(scratch, folders)) + " |")
    finally:
        remove_folder(scratch)


main()
