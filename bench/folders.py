"""Folders with a mirror's names, such as libfoo-1.2.3.tar.gz. Few have the same parts after their first dot."""

import os
import random
from collections.abc import Iterator
from pathlib import Path

from support.trees import touch

ENDINGS = [".tar.gz", ".tar.xz", ".tar.gz.asc", ".zip", "-1_amd64.deb", "-2.el9.x86_64.rpm"]
SYLLABLES = [consonant + vowel for consonant in "bcdfgklmnprstvz" for vowel in "aeiou"]


def stems(rng: random.Random) -> Iterator[str]:
    """Up to twelve releases of one package after another."""
    packages = set()
    while True:
        package = "lib" + "".join(rng.choices(SYLLABLES, k=rng.randint(2, 4)))
        if package not in packages:
            packages.add(package)
            versions = {(rng.randrange(10), rng.randrange(40), rng.randrange(30)) for _ in range(rng.randint(1, 12))}
            yield from (f"{package}-{major}.{minor}.{patch}" for major, minor, patch in sorted(versions))


def mirror_folder(folder: Path, count: int, folder_share: int = 20, targets: Path | None = None) -> Path:
    """One entry in `folder_share` is a folder. With `targets`, each is a symbolic link to an entry there."""
    if targets:
        folder.mkdir()
        for target in mirror_folder(targets, count, folder_share).iterdir():
            (folder / target.name).symlink_to(os.path.relpath(target, folder))
        return folder
    rng = random.Random(count)
    folder.mkdir(parents=True)
    for number, stem in zip(range(1, count + 1), stems(rng), strict=False):
        path = folder / (stem if number % folder_share == 0 else stem + rng.choice(ENDINGS))
        if number % folder_share == 0:
            path.mkdir()
        else:
            with open(path, "wb") as file:
                file.truncate(rng.randrange(10**7))
        touch(path, rng.randrange(10**9, 17 * 10**8))
    return folder
