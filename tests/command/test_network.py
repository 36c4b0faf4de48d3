"""What ls, pack and sync share: the walk, and how they behave as an HTTP client."""

import gzip
import json
import random
import socket
import socketserver
import subprocess
import sys
import threading
import time
from contextlib import suppress

import pytest
from support.command import command, contents, parts_of, sync, walk
from support.faults import preloading
from support.httpd import STOCK, free_port, is_listening, wait_until
from support.pages import run
from support.peers import Lighttpd
from support.trees import Link, aged, build, touch
from support.walks import AUTH, NO_PROXIES, TREE, WALK

WIDE = {f"{outer}/{inner}/file": "" for outer in range(6) for inner in range(6)}


@pytest.fixture
def tree(root):
    return aged(build(root, TREE))


def test_jobs_work_at_once_on_kept_connections_and_change_no_order(root, relay):
    together = threading.Barrier(6, timeout=60)
    server = relay(lambda exchange: exchange.target.count("/") == 2 and together.wait())
    build(root, WIDE)
    assert walk(server.url, "--jobs", "6") == walk(server.origin.url, "--jobs", "1")
    assert len(server.exchanges) == 43 and server.connections <= 12


def test_a_name_is_looked_up_for_each_connection_and_not_for_each_request(root, scratch, relay):
    server = relay(lambda exchange: None)
    build(root, WIDE)
    url = server.url.replace("127.0.0.1", "localhost")
    result = sync(url, scratch / "copy", "--jobs", "2", **preloading("told_lookups", scratch))
    assert result.stderr.count("looked up localhost") == server.connections < len(server.exchanges) / 10


@pytest.mark.parametrize("status", [429, 503])
def test_retry_after_is_obeyed(status, tree, relay):
    times = []

    def meddle(exchange):
        if exchange.target == "/sub/":
            times.append(time.monotonic())
            if exchange.number == 1:
                exchange.answer(status, Retry_After="1")

    assert walk(relay(meddle).url) == WALK
    assert times[1] - times[0] >= 1


def test_filters(tree, scratch, serve):
    url = serve().url
    assert walk(url, "--exclude", "deep/", "--exclude", "*.txt") == ["sub/", "z"]
    assert walk(url, "--include", "b") == ["sub/", "sub/deep/", "sub/deep/b"]
    assert "--include" in command("ls", "-R", url + "/?P=b").stderr
    command("pack", url, "-o", scratch / "archive", "--include", "*.txt", "--exclude", "sub")
    assert walk(scratch / "archive") == ["a.txt"]


def test_a_link_is_marked_and_no_folder_is_walked_twice(tree, serve):
    url = serve(root=build(tree, {"alias": Link("sub")})).url
    result = command("ls", "-R", "--json", url)
    entries = json.loads(result.stdout)
    assert [entry["path"] for entry in entries if entry.get("symlink")] == ["alias"]
    assert len(entries) == len(WALK) + 1 and "alias/: not entered" in result.stderr
    assert "alias/deep/b" in walk(url, "--follow-links")
    assert "--max-depth" in command("ls", "-R", "--max-depth", "2", url).stderr


def test_folders_that_only_look_alike_are_both_walked(root, scratch, serve):
    build(scratch, {"outside/bin/new": ""})
    aged(build(root, {"v1/bin/old": "", "current": Link("../outside")}))
    for folder in [scratch / "outside/bin", root / "v1/bin"]:
        touch(folder, 5)
    assert walk(serve().url) == ["current/", "current/bin/", "current/bin/new", "v1/", "v1/bin/", "v1/bin/old"]


@pytest.mark.parametrize("page", ["/flat/index.html", "/flat/", "/flat"])
@pytest.mark.parametrize("origin", ["generated", "stock"])
def test_a_host_that_drops_the_slash(page, origin, root, copy, serve, relay):
    def meddle(exchange):
        bare = exchange.target.removesuffix("index.html").removesuffix("/")
        if bare != exchange.target:
            exchange.answer(308, Location=bare)
        elif exchange.status == 301:
            exchange.answer(200, server.get(bare + "/").body, Content_Type="text/html")

    aged(build(root, {"a.txt": "wrong", "flat": TREE}))
    expected = contents(root / "flat")
    if origin == "generated":
        command("generate", root)
    server = serve(module=STOCK)
    sync(relay(meddle, server).url + page, copy)
    assert contents(copy) == expected


def test_lighttpd_and_python(tree):
    build(tree, {"sub/odd #1:é": ""})
    port = free_port()
    line = [sys.executable, "-m", "http.server", "-b", "127.0.0.1", "-d", tree, str(port)]
    with Lighttpd(tree) as lighttpd, subprocess.Popen(line, stderr=subprocess.DEVNULL) as python:
        try:
            wait_until(lambda: is_listening(port), "http.server")
            for url in [lighttpd.url, f"http://127.0.0.1:{port}"]:
                result = command("ls", "-R", url)
                assert sorted(result.stdout.splitlines()) == sorted([*WALK, "sub/odd #1:é"])
                assert result.stderr.count("guessed") == 1
        finally:
            python.terminate()


@pytest.mark.parametrize(
    "links, expected",
    [
        ('<pre><a href="/">../</a>\n<a href="/pub/a">a</a>\n<a href="/pub/b/">b/</a>\n</pre>', ["a", "b/"]),
        ('<pre><a href="../">../</a>\n<a href="a">a</a>\n<a href="b">b/</a>\n</pre>', ["a", "b/"]),
        ('<tt><a href="a">a</a>\n<a href="b">b</a>/\n</tt>', ["a", "b/"]),
        ('<body><table><tr><th>File Name<tr><td><a href="a">a</a></table><div>A footer', ["a"]),
        ('<ul><li><a href="?dir=a">a</a><li><a href="?dir=b">b</a></ul>', None),
        ('<div id="app"></div><script src="/list.js"></script>', None),
        ('<ul id="files"></ul><script src="/list.js"></script>', None),
        ('<table><tr><th>Name<th>Size</table><script src="/list.js"></script>', None),
        ('<pre><a href="../">../</a>\n<a href="https://cdn.invalid/pub/a">a</a>\n</pre>', None),
        ('<ul><li><a href="#/a">a</a></ul>', None),
        ('<ul><li><a href="javascript:go(1)">a</a></ul>', None),
        ('<table><tr><td><a href="../">Up</a></table><a href="https://theme.invalid/a">A</a><script></script>', []),
    ],
)
def test_a_page_gives_its_entries_or_an_error(links, expected, relay):
    server = relay(lambda exchange: exchange.answer(200, f"<title>Index of /pub</title>{links}".encode()))
    assert command("ls", server.url + "/pub/", status=int(expected is None)).stdout.split() == (expected or [])


def test_without_framing_only_the_markup_tells_that_a_page_is_whole(relay):
    def meddle(exchange):
        end = b"</body>" * (exchange.target == "/whole/")
        exchange.answer(200, b'<title>Index of /</title><body><a href="a">a</a>' + end)
        exchange.has_length = False

    url = relay(meddle).url
    assert walk(url + "/whole/") == ["a"]
    assert "ends early" in command("ls", url + "/cut/", status=1).stderr


@pytest.mark.parametrize("size, expected", [("12 MB", "~12M"), ("1 234", "-"), ("1.5K</td><td>12 apples", "~1.5K")])
def test_a_size_of_several_words(size, expected, relay):
    rows = f'<tr><th>Name<th>Size<tr><td><a href="a">a</a></td><td>{size}</td>'
    server = relay(lambda exchange: exchange.answer(200, f"<table>{rows}</table>".encode()))
    assert command("ls", "-l", server.url).stdout.split()[0] == expected


def test_a_copy_by_wget_is_walked(tree, scratch, serve):
    stock = serve("IndexOptions FancyIndexing SuppressColumnSorting", module=STOCK)
    run("wget", "-q", "-m", "-k", "-nH", "--no-proxy", "-e", "robots=off", "-P", scratch / "wget", stock.url + "/")
    assert 'href="sub/index.html"' in (scratch / "wget/index.html").read_text()
    assert walk(scratch / "wget") == walk(serve(root=scratch / "wget").url) == WALK


def test_a_mirror_gets_no_secrets(tree, scratch, copy, relay):
    mirror = relay()

    def meddle(exchange):
        path = exchange.target.split("?")[0]
        if not path.endswith("/"):
            exchange.answer(302, Location=mirror.url + path)

    url = relay(meddle).url + "/?token=1"
    secrets = ["--user", "a:b", "--header", "X-Token: 1", "--header", "Cookie: c=1", "--keep-query"]
    assert "see --follow-mirrors" in sync(url, copy, status=1).stderr and not mirror.exchanges
    sync(url, copy, "--follow-mirrors", *secrets)
    command("pack", url, "-o", scratch / "archive", "--follow-mirrors", *secrets)
    assert contents(copy) == contents(tree) and len(parts_of(scratch / "archive")) >= 6
    sent = {name.lower() for exchange in mirror.exchanges for name in exchange.request_headers}
    assert sent == {"accept", "accept-encoding", "host", "user-agent"} and "?" not in "".join(mirror.take_targets())


def test_a_cookie_a_token_and_a_header(tree, relay):
    def meddle(exchange):
        if not exchange.target.endswith("?token=1") or exchange.request_headers["X-Key"] != "a b":
            exchange.answer(403)
        elif exchange.request_headers["Cookie"] != "seen=1":
            exchange.answer(302, Location=exchange.target, Set_Cookie="seen=1; Path=/")

    assert walk(relay(meddle).url + "/?token=1", "--keep-query", "--header", "X-Key: a b") == WALK


def test_netrc(root, scratch, serve):
    build(root / "pub", TREE)
    run("htpasswd", "-cb", scratch / "users", "alice", "se cret")
    url, netrc = serve(AUTH).url + "/pub/", scratch / ".netrc"
    netrc.write_text(
        '# my own hosts\r\nmachine other login a password b\r\nmachine 127.0.0.1 login alice password "se cret"'
    )
    assert command("ls", "-R", "--netrc", url, NETRC=str(netrc)).stdout.split() == WALK
    assert "401" in command("ls", url, status=1, NETRC=str(netrc)).stderr
    netrc.write_text("machine 127.0.0.1 login alice password se cret")
    errors = command("ls", "--netrc", url, status=1, NETRC=str(netrc)).stderr
    assert ".netrc" in errors and "cret" not in errors


@pytest.mark.parametrize(
    "entries, user",
    [
        (r"machine HOST login DOMAIN\alice password a\b", ""),
        (r'machine HOST login a password "q\"\\ #"', ""),
        ("machine smtp port 587 login x password y\nmachine HOST port 80 login a password b # mine", ""),
        ("machine HOST login a password 1\nmachine HOST login b password 2", ""),
        ("machine HOST login a password 1\nmachine HOST login b password 2", "b@"),
        ("macdef init\nmachine HOST login x password y\n\nmachine HOST password b login a", ""),
        ("machine other login x password y\ndefault login a password b", ""),
        ("machine HOST login a password caf\xe9", ""),
        ("machine other login x password y", ":token@"),
    ],
)
def test_credentials_are_those_that_curl_sends(entries, user, scratch, relay):
    server, netrc = relay(), scratch / "netrc"
    netrc.write_bytes(entries.replace("HOST", "127.0.0.1").encode("latin-1") + b"\n")
    url = server.url.replace("//", "//" + user) + "/"
    run("curl", "-s", "--noproxy", "*", "--netrc-optional", "--netrc-file", netrc, url)
    command("ls", "--netrc", url, NETRC=str(netrc))
    theirs, ours = (exchange.request_headers["Authorization"] for exchange in server.exchanges)
    assert ours == theirs and ours is not None


@pytest.mark.parametrize("first_answer", ["502 Bad Gateway", "503 Busy", "", "407 Who"])
def test_a_failed_connect_is_tried_again(first_answer, tree, scratch, serve):
    connects = []

    def pass_on(source, target):
        with suppress(OSError):
            while piece := source.recv(65536):
                target.sendall(piece)
            target.shutdown(socket.SHUT_WR)

    class Tunnel(socketserver.BaseRequestHandler):
        def handle(self):
            head = b""
            while not head.endswith(b"\r\n\r\n"):
                head += self.request.recv(1)
            connects.append(head)
            if len(connects) == 1:
                self.request.sendall(f"HTTP/1.1 {first_answer}\r\n\r\n".encode() * bool(first_answer))
                return
            with socket.create_connection(("127.0.0.1", server.port)) as origin:
                self.request.sendall(b"HTTP/1.1 200 OK\r\n\r\n")
                threading.Thread(target=pass_on, args=[origin, self.request], daemon=True).start()
                pass_on(self.request, origin)

    server, certificate = serve_https(serve, scratch, "-addext", "basicConstraints=CA:FALSE")
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Tunnel) as proxy:
        threading.Thread(target=proxy.serve_forever, args=[0.01], daemon=True).start()
        variables = NO_PROXIES | {"https_proxy": f"127.0.0.1:{proxy.server_address[1]}", "SSL_CERT_FILE": certificate}
        is_refused = first_answer.startswith("407")
        result = command("ls", server.url.replace("http", "https"), status=int(is_refused), **variables)
        proxy.shutdown()
    assert len(connects) == (1 if is_refused else 2)
    assert "HTTP 407 to CONNECT" in result.stderr if is_refused else "a.txt" in result.stdout


@pytest.mark.parametrize("form", ["%A, %d-%b-%y %H:%M:%S GMT", "%a %b %e %H:%M:%S %Y"])
def test_old_forms_of_dates_and_status_203(form, tree, copy, serve, relay):
    def meddle(exchange):
        exchange.status = 203
        if exchange.target == "/busy/":
            now, later = (time.strftime(form, time.gmtime(10**9 + seconds)) for seconds in [0, 3600])
            exchange.answer(503, Date=now, Retry_After=later)
        elif date := exchange.headers.get("Last-Modified"):
            exchange.headers["Last-Modified"] = time.strftime(form, time.strptime(date, "%a, %d %b %Y %H:%M:%S GMT"))

    url = relay(meddle, serve(module=STOCK)).url
    sync(url, copy)
    assert contents(copy) == contents(tree)
    assert "asks to wait 3600 seconds" in command("ls", url + "/busy/", status=1).stderr


@pytest.mark.parametrize("coding, declared", [("gzip", "gzip"), ("br", "x-gzip")])
@pytest.mark.parametrize("options", ["", "IndexOptions FancyIndexing"])
def test_a_coding_that_was_not_asked_for_is_never_saved(coding, declared, options, root, scratch, copy, serve, relay):
    def meddle(exchange):
        if exchange.target == "/a.txt":
            exchange.headers["Content-Encoding"], exchange.body = coding, gzip.compress(exchange.body)

    # Packed, it still has its rounded size.
    aged(build(root, {"a.txt": random.Random(1).randbytes(5000), "b.tar.gz": gzip.compress(b"stored")}))
    url = relay(meddle, serve(f"{options}\nAddEncoding {declared} .gz", module=STOCK)).url
    for result in [sync(url, copy, status=1), command("pack", url, "-o", scratch / "archive", status=1)]:
        assert f"a.txt: it comes with a Content-Encoding that was not asked for: {coding}" in result.stderr
    assert contents(copy) == {"b.tar.gz": contents(root)["b.tar.gz"]}


def test_proxies_are_chosen_as_curl_does(tree, relay):
    proxy = relay()
    url = proxy.origin.url + "/"
    for variables, is_used in [
        ({"http_proxy": proxy.url}, True),
        ({"all_proxy": proxy.url.removeprefix("http://"), "no_proxy": "10.0.0.0/8"}, True),
        ({"https_proxy": proxy.url}, False),
        ({"http_proxy": proxy.url, "no_proxy": "example.org, 127.0.0.0/8"}, False),
    ]:
        assert command("ls", "-R", url, **NO_PROXIES | variables).stdout.split() == WALK
        assert proxy.take_targets() == [url, url + "sub/", url + "sub/deep/"] * is_used, variables
    down = f"127.0.0.1:{free_port()}"
    errors = command("ls", url, status=1, **NO_PROXIES | {"http_proxy": f"http://me:secret@{down}"}).stderr
    assert f"through the proxy http://{down}" in errors and "secret" not in errors


@pytest.mark.parametrize("coding", ["GZIP", "identity, x-gzip"])
def test_untidy_headers(coding, root, relay):
    def meddle(exchange):
        if exchange.target == "/old/":
            exchange.answer(301, Location="/é/".encode().decode("latin-1"))
        else:
            exchange.answer(200, gzip.compress(exchange.body), Content_Encoding=coding)

    build(root / "é", TREE)
    assert walk(relay(meddle).url + "/old/") == WALK


def serve_https(serve, scratch, *extensions):
    """Also gives the path of the certificate."""
    key, cert = scratch / "key", scratch / "cert"
    options = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1".split()
    run("openssl", *options, *extensions, "-keyout", key, "-out", cert)
    server = serve(f"SSLEngine On\nSSLCertificateFile {cert}\nSSLCertificateKeyFile {key}", modules=["ssl"])
    server.tolerate_log("AH0190[69]")
    return server, str(cert)


def test_the_usual_self_signed_certificate_gets_advice(scratch, serve):
    server, certificate = serve_https(serve, scratch)
    errors = command("ls", server.url.replace("http", "https"), status=1, SSL_CERT_FILE=certificate).stderr
    assert "basicConstraints=CA:FALSE" in errors
