"""Load on a server of our own, bounded in count and time."""

import http.client
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from .httpd import wait_until


@contextmanager
def in_background(action, threads=2, most=1_000_000):
    """Repeats `action` until the block ends, and raises what it raised."""
    stop = threading.Event()

    def repeat():
        for _ in range(most):
            action()
            if stop.is_set():
                return

    with ThreadPoolExecutor(threads) as pool:
        futures = [pool.submit(repeat) for _ in range(threads)]
        try:
            yield
        finally:
            stop.set()
        for future in futures:
            future.result()


def get_many(server, paths, count):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)

    def get(path):
        is_reused = connection.sock is not None
        try:
            connection.request("GET", path)
            return connection.getresponse()
        except ConnectionError:
            # The event MPM closes a kept-alive connection whenever no thread is idle. A crash
            # still shows, in the log and as a new child.
            if not is_reused:
                raise
            connection.close()
            return get(path)

    for number in range(count):
        response = get(paths[number % len(paths)])
        assert response.status == 200 and response.read()
    connection.close()


def slow_client(server, path):
    """A socket that has read only the start of the response."""
    client = socket.socket()
    client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    client.settimeout(60)
    client.connect(("127.0.0.1", server.port))
    client.sendall(f"GET {path} HTTP/1.0\r\n\r\n".encode())
    assert client.recv(15, socket.MSG_WAITALL) == b"HTTP/1.1 200 OK"
    return client


def wait_until_stalled(client):
    """Until the server can send `client` no more. Gives the bytes that wait in the server's socket."""
    ends = [f":{port:04X}" for _, port in (client.getpeername(), client.getsockname())]
    seen = []

    def has_stalled():
        rows = (line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:])
        seen.extend(int(row[4].split(":")[0], 16) for row in rows if [row[1][-5:], row[2][-5:]] == ends)
        return len(seen) >= 10 and len(set(seen[-10:])) == 1 and seen[-1] > 0

    wait_until(has_stalled, "the server's socket to fill")
    return seen[-1]
