"""The rows for listings: in each format, with all cores busy, and on sites that allow fewer shortcuts."""

import os
import subprocess
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from asking import GZIP, Request, Server, alone, complete_answer, crowded, httpd
from folders import make_entries, real_entries, real_folder
from measure import FEWEST_TURNS, Job, median_ms, print_row
from support.config import HTACCESS, PHP
from support.httpd import PROJECT, STOCK, wait_until
from support.pages import run
from support.peers import Lighttpd, Nginx

SMALL_AND_LARGE = [20, 10_000]
# A busy turn takes about a second, and its result moves by a tenth.
BUSY_TURNS = 11


@contextmanager
def running(**servers: Server) -> Iterator[dict[str, Server]]:
    with ExitStack() as stack:
        yield {name: stack.enter_context(server) for name, server in servers.items()}


def beside_stock(root: Path, config: str = "", **options: object) -> Iterator[dict[str, Server]]:
    return running(ours=httpd(root, config, **options), stock=httpd(root, config, module=STOCK, **options))


def listing(root: Path, length: int, query: str = "", headers: dict[str, str] | None = None) -> Request:
    path = real_folder(root, length)
    return Request(path + query, frozenset(os.listdir(root / str(length))), headers or {})


def compare(case: str, servers: dict[str, Server], request: Request, way: Callable[..., Job] = alone) -> None:
    jobs = {name: way(server, request) for name, server in servers.items()}
    print_row(case, median_ms(jobs, BUSY_TURNS if way is crowded else FEWEST_TURNS))


def pages(root: Path) -> None:
    with beside_stock(root) as servers:
        for length in 20, 1000, 10_000:
            compare(f"Page of {length:,}, gzipped", servers, listing(root, length, headers=GZIP))
        request = listing(root, 1000, headers=GZIP)
        sizes = {name: complete_answer(server, request)[1] / 1024 for name, server in servers.items()}
        print_row("Page of 1,000, gzipped, in KiB", sizes)
    with running(ours=httpd(root), nginx=Nginx(root), lighttpd=Lighttpd(root)) as servers:
        for length in 20, 1000, 10_000:
            compare(f"Page of {length:,}", servers, listing(root, length))


def formats(root: Path) -> None:
    """Stock has only its page to answer with."""
    with running(ours=httpd(root), nginx=Nginx(root, "json")) as servers:
        for length in SMALL_AND_LARGE:
            compare(f"JSON of {length:,}", servers, listing(root, length, "?F=json"))
    with beside_stock(root) as servers:
        for length in SMALL_AND_LARGE:
            page = listing(root, length)
            requests = {
                "CSV": listing(root, length, "?F=csv"),
                "Index format": replace(page, headers={"Accept": "application/http-index-format"}),
                "Atom": Request(page.path + "?F=atom"),
                "304": replace(page, headers={"If-None-Match": servers["ours"].get(page.path).headers["ETag"]}),
            }
            assert complete_answer(servers["ours"], requests["304"]) == (304, 0)
            for name, request in requests.items():
                compare(f"{name} of {length:,}", servers, request)
    with running(ours=httpd(root, "IndexMarkup classic\n"), stock=httpd(root, module=STOCK)) as servers:
        for length in SMALL_AND_LARGE:
            compare(f"Classic page of {length:,}", servers, listing(root, length))


def busy(root: Path) -> None:
    with beside_stock(root) as servers:
        compare("Busy: empty folder", servers, listing(root, 0), crowded)
        for length in 20, 1000:
            compare(f"Busy: page of {length:,}, gzipped", servers, listing(root, length, headers=GZIP), crowded)
    for name, query, peers in [
        ("page", "", {"nginx": Nginx(root), "lighttpd": Lighttpd(root)}),
        ("JSON", "?F=json", {"nginx": Nginx(root, "json")}),
    ]:
        with running(ours=httpd(root), **peers) as servers:
            for length in 1000, 10_000:
                compare(f"Busy: {name} of {length:,}", servers, listing(root, length, query), crowded)

    (root / "cache").mkdir()
    (root / "cache").chmod(0o777)
    recipe = (PROJECT / "httpd-conf/cache.conf").read_text().replace("/srv/pub", str(root)).replace('"/pub/"', "/")
    recipe = recipe.replace("/var/cache/apache2/mod_cache_disk", f"{root}/cache")
    with running(ours=httpd(root, recipe, modules=["cache", "cache_disk", "headers"]), nginx=Nginx(root)) as servers:
        compare("Busy: page of 1,000 from mod_cache", servers, listing(root, 1000), crowded)


def sites(root: Path) -> None:
    page = listing(root, 1000, headers=GZIP)
    make_entries(root / "subfolders", [replace(entry, is_folder=True) for entry in real_entries(1000)])
    (root / "links").mkdir()
    for name in page.names:
        (root / "links" / name).symlink_to(f"../1000/{name}")
    with beside_stock(
        root, PHP + "RewriteEngine On\nRewriteRule ^/old/(.*) /new/$1 [PT]\n", modules=["rewrite"]
    ) as servers:
        for kind, path in {"entries": page.path, "symbolic links": "/links/", "subfolders": "/subfolders/"}.items():
            compare(f"1,000 {kind}, with PHP and a `RewriteRule`", servers, replace(page, path=path))
    for section, config in {
        "`<Location>`": "<Location />\nRequire all granted\n</Location>",
        "`<If>`": "<If false>\nRequire all denied\n</If>",
    }.items():
        with beside_stock(root, config) as servers:
            compare(f"1,000 entries under {section}", servers, page)
    with beside_stock(root, launcher=["taskset", "--cpu-list", str(max(os.sched_getaffinity(0)))]) as servers:
        compare("1,000 entries on one core", servers, page)

    # httpd reads a .htaccess file for each request, and so hands the module its directives.
    (root / "described").mkdir()
    (root / "described/file").write_text("text")
    lines = [f'AddDescription "Release notes for version {number}" notes-{number}.txt' for number in range(200)]
    (root / "described/.htaccess").write_text("\n".join(lines))
    with beside_stock(root, HTACCESS) as servers:
        compare("A file under 200 `AddDescription` in `.htaccess`", servers, Request("/described/file"))


@contextmanager
def slowly_mounted(program: Path, source: Path, mount_point: Path) -> Iterator[None]:
    mount_point.mkdir()
    with subprocess.Popen([program, source, mount_point]) as process:
        try:
            wait_until(lambda: process.poll() is not None or mount_point.is_mount(), "the slow mount")
            assert mount_point.is_mount(), "The slow mount needs FUSE: /dev/fuse, and root or fusermount3."
            yield
        finally:
            process.terminate()


def slow_mount(root: Path) -> None:
    program = root / "slow_mount"
    libfuse = run("pkg-config", "--cflags", "--libs", "fuse3").decode().split()
    run("cc", "-O2", "-Wall", "-Wextra", "-Werror", Path(__file__).with_name("slow_mount.c"), *libfuse, "-o", program)
    for kind, length in {"files": 1000, "subfolders": 100}.items():
        source = root / f"behind-slow-{kind}"
        names = make_entries(source, [replace(entry, is_folder=kind != "files") for entry in real_entries(length)])
        with slowly_mounted(program, source, root / f"slow-{kind}"):
            with running(ours=httpd(root), nginx=Nginx(root)) as servers:
                compare(f"{length:,} {kind} on a slow mount", servers, Request(f"/slow-{kind}/", names))
