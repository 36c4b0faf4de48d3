"""`FILE?thumbnail` on a 12-megapixel photo in each format, through a real httpd."""

import statistics
import time
from pathlib import Path

from support.httpd import Httpd, make_folder, memory_kib, one_process, remove_folder
from support.pictures import decode, encode, photo

ROUNDS = 15
FILES = {
    "JPEG": ("JPEG", {"quality": 92}),
    "Progressive JPEG": ("JPEG", {"quality": 92, "progressive": True}),
    "PNG": ("PNG", {"compress_level": 1}),
    "WebP": ("WEBP", {"method": 0}),
}


def milliseconds(server: Httpd, path: str, headers: dict[str, str], status: int) -> float:
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        answer = server.get(path, headers)
        times.append(time.perf_counter() - start)
        assert answer.status == status, answer.body
    return statistics.median(times) * 1000


def measure(root: Path, file: Path) -> list[str]:
    path = f"/{file.name}?thumbnail"
    with Httpd(root, "IndexThumbnails On\n" + one_process(1)) as server:
        server.tolerate_log("MaxRequestWorkers", "scoreboard is full")
        server.get("/")
        [worker] = server.workers()
        before = memory_kib(worker, "VmHWM")
        first = server.get(path)
        assert decode(first.body).size == (400, 300)
        return [
            f"{file.stat().st_size / 1e6:.1f} MB",
            f"{len(first.body) / 1e3:.0f} KB",
            f"{milliseconds(server, path, {}, 200):.0f} ms",
            f"{milliseconds(server, path, {'If-None-Match': first.headers['ETag']}, 304):.1f} ms",
            f"{(memory_kib(worker, 'VmHWM') - before) / 1024:.0f} MiB",
        ]


def main() -> None:
    root = make_folder()
    picture = photo(4000, 3000)
    print(f"\nThe thumbnail of a picture of 4000 x 3000 pixels, median of {ROUNDS} requests\n")
    print("| Format | File | Thumbnail | Time | Revalidation | Added peak memory |\n|---|--:|--:|--:|--:|--:|")
    try:
        for label, (kind, options) in FILES.items():
            file = root / f"photo.{kind.lower()}"
            file.write_bytes(encode(picture, kind, **options))
            print(f"| {label} | {' | '.join(measure(root, file))} |")
    finally:
        remove_folder(root)


main()
