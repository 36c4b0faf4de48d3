"""Trees of files to list."""

import os
import random
import shutil
import time
from dataclasses import dataclass
from pathlib import Path

HOSTILE_NAMES = [
    b"a&b=c",
    b"\"<x>'",
    b"]]>",
    b"<script>x",
    b"<img src=x onerror=alert(1)>",
    b"web:cam",
    b"what?now",
    b"no#1",
    b"50%",
    b"%41",
    b"x[1]",
    b"a+b~",
    b"back\\slash",
    b" leading",
    b"trailing ",
    b"semi;colon",
    b"caf\xf6",
    b"ctl\x01",
    b"tab\there",
    b"line\nbreak",
    b"cr\rhere",
    "non\ufffechar".encode(),
    ("α" * 120).encode(),
    ("語" * 80).encode(),
    "\u202egnp.exe".encode(),
    "שלום (1).txt".encode(),
]
VERSION_NAMES = ["v2", "v10", "v1.02", "V3", "v1.2", "v1.010", "v 2", "v02"]
EXTENSIONS = ["", ".txt", ".TXT", ".html", ".tar.gz", ".png", ".c", ".en.txt", ".pdf", ".zip", ".ogg", ".bak~", ".gz"]
SIZES = [0, 1, 9, 10, 99, 972, 973, 1023, 1024, 1500, 9 * 1024 + 972, 9 * 1024 + 973, 702810, 996_000, 2**20, 5 * 2**30]


@dataclass
class File:
    content: bytes | str = b""
    size: int | None = None
    mtime: float | None = None
    mode: int | None = None


@dataclass
class Link:
    target: str


def build(root, entries):
    """A value is a file's content, a File, a Link, or a dict for a folder."""
    root.mkdir(parents=True, exist_ok=True)
    for name, entry in entries.items():
        path = root / os.fsdecode(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(entry, dict):
            build(path, entry)
        elif isinstance(entry, Link):
            path.symlink_to(entry.target)
        else:
            entry = entry if isinstance(entry, File) else File(entry)
            path.write_bytes(entry.content.encode() if isinstance(entry.content, str) else entry.content)
            if entry.size is not None:
                os.truncate(path, entry.size)
            if entry.mtime is not None:
                touch(path, entry.mtime)
            if entry.mode is not None:
                path.chmod(entry.mode)
    return root


def touch(path, seconds):
    os.utime(path, (seconds, seconds))


def random_tree(root, seed, depth=2):
    """Names, sizes and dates that often tie, or nearly."""
    rng = random.Random(seed)
    root.mkdir(parents=True, exist_ok=True)
    stems = [
        "a",
        "A",
        "b",
        "README",
        "core",
        "_x",
        "é",
        "Z",
        ".dot",
        "a b",
        "lib-1.9",
        "lib-1.10",
        "007",
        "7",
        *VERSION_NAMES,
    ]

    def date():
        return rng.choice([1_000_000_000, 1_700_000_000, rng.randrange(1, 2**31)])

    for name in sorted({rng.choice(stems) + rng.choice(EXTENSIONS) for _ in range(28)}):
        title = f"<html><title>{rng.choice(['T 2', 'T 10', 't', 'U'])}</title>" if name.endswith(".html") else ""
        build(root, {name: File(title, size=None if title else rng.choice(SIZES), mtime=date())})
    for name in ["sub", "Sub2", "a-dir", "lib.c"] if depth else []:
        folder, mtime = root / name, date()
        random_tree(folder, f"{seed}/{name}", depth - 1 if name == "sub" else 0)
        # With the folder's own date, since only stock shows the index file's.
        build(folder, {"index.html": File("<title>Own page</title>", mtime=mtime)} if name == "a-dir" else {})
        touch(folder, mtime)
    return root


def big_folder(folder, count, folder_share=20):
    """One entry in `folder_share` is a folder."""
    rng = random.Random(count)
    folder.mkdir(parents=True)
    for number in range(count):
        name = f"{folder}/{rng.choice(['report', 'IMG', 'backup', 'pkg', 'notes'])}-{number:07}"
        if number % folder_share == folder_share - 1:
            os.mkdir(name)
        else:
            name += rng.choice([".txt", ".jpg", ".tar.gz", ".pdf", ".html", ".zip"])
            with open(name, "wb") as file:
                file.truncate(rng.randrange(10**7))
        touch(name, rng.randrange(10**9, 17 * 10**8))
    return folder


def hostile_tree(root):
    build(root, {name: name for name in HOSTILE_NAMES})
    return root


def copy_fixture(name, destination):
    return shutil.copytree(Path(__file__).parents[1] / "fixtures" / name, destination, dirs_exist_ok=True)


def aged(root):
    """Gives what was just made an old date. A file of this very second may still change unnoticed."""
    for number, path in enumerate(sorted(root.rglob("*"))):
        if not path.is_symlink() and abs(path.stat().st_mtime - time.time()) < 3600:
            touch(path, 1_500_000_000 + number)
    return root
