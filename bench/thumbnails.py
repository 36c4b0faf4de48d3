"""`FILE?thumbnail` on a 12-megapixel photo in each format, through a real httpd."""

import select
import socket
import statistics
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from support.httpd import DEBIAN_CONFIG, PACKAGES, Httpd, make_folder, memory_kib, one_process, remove_folder
from support.pictures import decode, encode, photo
from support.trees import big_folder

ROUNDS = 15
CLIENTS = 40
DEBIAN_MPM = f"Include {PACKAGES}/apache2/etc/apache2/mods-available/mpm_event.conf\n"
FILES = {
    "JPEG": ("JPEG", {"quality": 92}),
    "Progressive JPEG": ("JPEG", {"quality": 92, "progressive": True}),
    "PNG": ("PNG", {"compress_level": 1}),
    "WebP": ("WEBP", {"method": 0}),
}


def seconds(server: Httpd, path: str, headers: dict[str, str], status: int) -> float:
    start = time.perf_counter()
    answer = server.get(path, headers)
    assert answer.status == status, answer.body
    return time.perf_counter() - start


def milliseconds(server: Httpd, path: str, headers: dict[str, str], status: int) -> float:
    return statistics.median(seconds(server, path, headers, status) for _ in range(ROUNDS)) * 1000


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


def scroll(port: int, stop: threading.Event, answers: Counter) -> None:
    """As a browser's grid does: it asks for four thumbnails, and hangs up when they have left the view."""
    while not stop.is_set():
        with ExitStack() as stack:
            wires = [stack.enter_context(socket.create_connection(("127.0.0.1", port))) for _ in range(4)]
            for wire in wires:
                wire.sendall(b"GET /photo.jpeg?thumbnail HTTP/1.1\r\nHost: bench\r\n\r\n")
            stop.wait(0.25)
            answers.update(wire.recv(12)[9:] for wire in select.select(wires, [], [], 0)[0])


def crowd(root: Path) -> None:
    """`root` has the JPEG."""
    big_folder(root / "small", 20)
    (root / "plain.txt").write_text("plain")
    stop, answers = threading.Event(), Counter()
    with Httpd(root, DEBIAN_CONFIG + DEBIAN_MPM + "IndexThumbnails On") as server, ThreadPoolExecutor(CLIENTS) as pool:
        server.tolerate_log("the server is busy|MaxRequestWorkers")
        clients = [pool.submit(scroll, server.port, stop, answers) for _ in range(CLIENTS)]
        times: dict[str, list[float]] = {"/plain.txt": [], "/small/": []}
        try:
            for _ in range(100):
                time.sleep(0.04)
                for path, samples in times.items():
                    samples.append(seconds(server, path, {}, 200) * 1000)
        finally:
            stop.set()
    for client in clients:
        client.result()
    print(f"\nWhile {CLIENTS} clients scroll. They got {answers[b'200']} thumbnails, and 503 {answers[b'503']} times\n")
    print("| Request | Median | Slowest of 100 |\n|---|--:|--:|")
    for label, samples in zip(["A plain file", "A listing of 20 entries"], times.values(), strict=True):
        print(f"| {label} | {statistics.median(samples):.1f} ms | {max(samples):.0f} ms |")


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
        crowd(root)
    finally:
        remove_folder(root)


main()
