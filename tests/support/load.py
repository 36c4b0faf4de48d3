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
    for number in range(count):
        connection.request("GET", paths[number % len(paths)])
        response = connection.getresponse()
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
