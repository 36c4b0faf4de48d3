"""A real httpd on loopback. Stopping it fails the test on any log line that was not expected."""

import contextlib
import http.client
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
MODULES = Path("/usr/lib/apache2/modules")
# These two variables name another build of the module, and another httpd.
OURS = Path(os.environ.get("AUTOINDEX_MODULE", PROJECT / "target/release/libmod_autoindex_xml.so")).resolve()
HTTPD = os.environ.get("HTTPD", "/usr/sbin/apache2")
PANICKING = PROJECT / "target/debug/libmod_autoindex_xml.so"
STOCK = MODULES / "mod_autoindex.so"
COMMAND = PROJECT / "target/release/autoindex-xml"
PACKAGES = PROJECT / "target/debian-packages"

# What Debian enables on a new installation.
DEBIAN_MODULES = (
    "access_compat alias auth_basic authn_core authn_file authz_core authz_host authz_user deflate dir env "
    "filter mime negotiation reqtimeout setenvif status"
).split()
DEBIAN_CONFIG = (
    "".join(
        f"Include {PACKAGES}/apache2/etc/apache2/mods-available/{name}.conf\n"
        for name in "alias autoindex deflate dir mime negotiation setenvif status".split()
    )
    + "ServerSignature On\n"
)

ROUTINE_LOG = re.compile(
    r"resuming normal operations|AH00094: Command line|caught SIGTERM|Doing graceful restart|Graceful restart requested"
    r"|mod_autoindex_xml/\S+ configured"
    # mod_ssl, about its library and its session cache.
    r"|AH01882|AH01873"
    # mod_cache_disk puts a copy's headers in place before its body, and a request may come in between.
    r"|No such file or directory.*AH00708"
)


def make_folder():
    """Unlike pytest's own, a folder that the server's user can reach."""
    folder = Path(tempfile.mkdtemp(prefix="autoindex-test-"))
    folder.chmod(0o755)
    return folder


def remove_folder(folder):
    subprocess.run(["chmod", "-R", "u+rwX", folder], check=False, capture_output=True)
    shutil.rmtree(folder)


def free_port():
    """It is left in TIME_WAIT: a server can bind it, and the kernel offers it to no other test."""
    with socket.create_server(("127.0.0.1", 0)) as listener, socket.create_connection(listener.getsockname()):
        listener.accept()[0].close()
        return listener.getsockname()[1]


def wait_until(condition, what, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.01)


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def descendants(pid):
    listed = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True, check=False)
    return [int(child) for child in listed.stdout.split()]


def memory_kib(pid, field):
    return int(re.search(rf"{field}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1])


def cpu_seconds(pid):
    """With threads that have ended. The clock's number is what clock_getcpuclockid(3) gives."""
    return time.clock_gettime(~pid << 3 | 2)


@dataclass
class Response:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    @property
    def media_type(self):
        return self.headers.get_content_type()


def fetch(port, path, headers=None, method="GET"):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
    try:
        connection.request(method, path, headers=headers or {})
        response = connection.getresponse()
        return Response(response.status, response.headers, response.read())
    finally:
        connection.close()


class Httpd:
    def __init__(self, root, config="", *, module=OURS, mpm="event", modules=(), env=None, launcher=(), single=False):
        assert module is None or module.exists(), f"{module} is missing; run make test"
        self.folder = make_folder()
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = {**os.environ, "TZ": "UTC", **(env or {})}
        self.expected, self.tolerated = [], []
        self.command = [*launcher, HTTPD, "-d", self.folder, "-f", "httpd.conf", "-X" if single else "-DFOREGROUND"]
        loads = "".join(
            f"LoadModule {name}_module {MODULES}/mod_{name}.so\n" for name in [f"mpm_{mpm}", *DEBIAN_MODULES, *modules]
        )
        if module:
            loads += f"LoadModule autoindex_module {module}\n"
        user = "User www-data\nGroup www-data" if os.geteuid() == 0 else ""
        text = f"""{loads}{user}
            ServerName 127.0.0.1
            Listen 127.0.0.1:{self.port}
            Define ROOT {root}
            Define HOME_FOLDER {self.folder}
            Define PORT {self.port}
            DefaultRuntimeDir .
            PidFile httpd.pid
            ErrorLog error.log
            TypesConfig /etc/mime.types
            DocumentRoot {root}
            <Directory />
                Options FollowSymLinks
                AllowOverride None
                Require all denied
            </Directory>
            <Directory {root}>
                Options Indexes FollowSymLinks
                Require all granted
            </Directory>
            <FilesMatch "^\\.ht">
                Require all denied
            </FilesMatch>
            {config}
        """
        (self.folder / "httpd.conf").write_bytes(os.fsencode(text))

    def check_config(self):
        result = subprocess.run(
            [*self.command, "-t"], capture_output=True, text=True, env=self.environment, check=False
        )
        remove_folder(self.folder)
        return result

    def __enter__(self):
        with open(self.folder / "error.log", "ab") as log:
            self.process = subprocess.Popen(self.command, env=self.environment, stderr=log, start_new_session=True)
        wait_until(lambda: self.process.poll() is not None or is_listening(self.port), "httpd to listen")
        assert self.process.poll() is None, self.log()
        wait_until(lambda: "-X" in self.command or "resuming normal" in self.log(), "httpd to start")
        return self

    def __exit__(self, failure, *_):
        self.stop()
        lines = [line for line in self.log().splitlines() if not ROUTINE_LOG.search(line)]
        remove_folder(self.folder)
        if failure:
            return
        known = self.expected + self.tolerated
        unexpected = [line for line in lines if not any(re.search(pattern, line) for pattern in known)]
        assert not unexpected, "unexpected in the log:\n" + "\n".join(unexpected[:20])
        for pattern in self.expected:
            assert any(re.search(pattern, line) for line in lines), f"not in the log: {pattern}"

    def stop(self):
        # `httpd -X` can miss a signal that comes just before it waits for a connection.
        for _ in range(12):
            self.process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(5)
                return
        os.killpg(self.process.pid, signal.SIGKILL)
        raise AssertionError("httpd did not stop:\n" + self.log())

    def log(self):
        return (self.folder / "error.log").read_text(errors="replace")

    def expect_log(self, *patterns):
        self.expected += patterns

    def tolerate_log(self, *patterns):
        self.tolerated += patterns

    def get(self, path="/", headers=None, method="GET"):
        return fetch(self.port, path, headers, method)

    def workers(self):
        return descendants(self.process.pid)


def one_process(threads=25):
    """For the threaded MPMs: a single child, whose memory and descriptors can be watched."""
    return (
        f"ServerLimit 1\nStartServers 1\nThreadsPerChild {threads}\nMaxRequestWorkers {threads}\n"
        f"MinSpareThreads 1\nMaxSpareThreads {threads * 2}\n"
    )
