"""What ls, pack and sync share: the walk, and how they behave as an HTTP client."""

import gzip
import json
import subprocess
import sys
import threading
import time

import pytest
from support.command import command, contents, parts_of, sync, walk
from support.httpd import STOCK, free_port, is_listening, wait_until
from support.pages import run
from support.peers import Lighttpd
from support.trees import Link, aged, build
from test_ls import AUTH, TREE, WALK

WIDE = {f"{outer}/{inner}/file": "" for outer in range(6) for inner in range(6)}
NO_PROXIES = dict.fromkeys(["http_proxy", "https_proxy", "HTTPS_PROXY", "all_proxy", "no_proxy", "NO_PROXY"], "")


@pytest.fixture
def tree(root):
    return aged(build(root, TREE))


def test_jobs_work_at_once_on_kept_connections_and_change_no_order(root, relay):
    together = threading.Barrier(6, timeout=60)
    server = relay(lambda exchange: exchange.target.count("/") == 2 and together.wait())
    build(root, WIDE)
    assert walk(server.url, "--jobs", "6") == walk(server.origin.url, "--jobs", "1")
    assert len(server.exchanges) == 43 and server.connections <= 12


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


def test_the_usual_self_signed_certificate_gets_advice(scratch, serve):
    key, cert = scratch / "key", scratch / "cert"
    options = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1".split()
    run("openssl", *options, "-keyout", key, "-out", cert)
    server = serve(f"SSLEngine On\nSSLCertificateFile {cert}\nSSLCertificateKeyFile {key}", modules=["ssl"])
    server.tolerate_log("AH0190[69]")
    errors = command("ls", server.url.replace("http", "https"), status=1, SSL_CERT_FILE=str(cert)).stderr
    assert "basicConstraints=CA:FALSE" in errors
