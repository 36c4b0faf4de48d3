"""Load on a server of our own, bounded in count and time."""

import http.client
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager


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
