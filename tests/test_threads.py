"""Helper threads: signals in the middle of a listing, and their bounds on a slow or dead mount.
`make soak` sets SOAK for the long version."""

import contextlib
import http.client
import os
import random
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.httpd import DEBIAN_CONFIG, make_folder, one_process, remove_folder, wait_until
from support.pages import names
from support.trees import big_folder, build
from test_faults import HTACCESS, only_worker, preloading, single_child

SCALE = 10 if os.environ.get("SOAK") else 1
# Only prefork ends a child in the middle of a request. The others wait for it.
TRIES = {"prefork": 30 * SCALE, "worker": 3 * SCALE, "event": 3 * SCALE}
IGNORES = "".join(f"IndexIgnore *hidden{number}*\n" for number in range(40)) + "IndexIgnore .??*\n"


@pytest.fixture(scope="module")
def big_root():
    folder = make_folder()
    build(big_folder(folder / "pub", 30_000, folder_share=1000), {".htaccess": IGNORES})
    yield folder
    remove_folder(folder)


@contextlib.contextmanager
def listing_under_way(server, delay):
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", server.port)) as client:
        client.request("GET", "/pub/")
        time.sleep(delay)
        yield


@pytest.mark.parametrize("mpm", ["prefork", "worker", "event"])
def test_signals_in_the_middle_of_a_listing(mpm, big_root, serve):
    """A crash, or a child that has to be killed, leaves a line in the log."""
    delays = random.Random(1)

    def start():
        server = serve(DEBIAN_CONFIG + HTACCESS + single_child(mpm), root=big_root, mpm=mpm)
        # The threaded MPMs wait for the listing to end, and grow impatient on a busy machine.
        server.tolerate_log("SIGHUP received", "AH00045", "MaxRequestWorkers", "MinSpareThreads")
        return server

    server = start()
    for restart in range(1, TRIES[mpm] + 1):
        assert server.get().status == 200
        with listing_under_way(server, delays.uniform(0.005, 0.04)):
            server.process.send_signal(signal.SIGHUP)
        wait_until(lambda count=restart: server.log().count("resuming normal") > count, "the restart")
    assert len(names(server.get("/pub/"))) == 30_000
    for _ in range(TRIES[mpm] // 3):
        server = start()
        assert server.get().status == 200
        with listing_under_way(server, delays.uniform(0.005, 0.04)):
            server.process.terminate()
        assert server.process.wait(120) == 0


def threads(pid):
    return len(os.listdir(f"/proc/{pid}/task"))


@pytest.mark.parametrize("visitors, helpers", [(1, 16), (8, 64)])
def test_a_mount_that_hangs_piles_up_no_threads(visitors, helpers, root, scratch, serve):
    expected = sorted(f"slow{number}".encode() for number in range(300))
    build(root / "pub", {name.decode(): "" for name in expected})
    gate = scratch / "gate"
    gate.touch()
    server = serve(one_process(10), env={**preloading("hanging_mount", scratch), "GATE": str(gate)})
    server.tolerate_log("MinSpareThreads")
    assert server.get().status == 200
    worker = only_worker(server)
    wait_until(lambda: threads(worker) == 12, "httpd's own threads")
    with ThreadPoolExecutor(visitors) as clients:
        try:
            answers = [clients.submit(server.get, "/pub/") for _ in range(visitors)]
            wait_until(lambda: threads(worker) >= 12 + helpers, "the helpers")
            time.sleep(0.2)
            assert threads(worker) == 12 + helpers
        finally:
            gate.unlink()
        assert all(names(answer.result()) == expected for answer in answers)
    wait_until(lambda: threads(worker) == 12, "the helpers to end")
