"""The markup of the index page, and the inputs that break listings."""

import gzip
import os
import re
from urllib.parse import quote

import pytest
from support.config import LAYOUTS
from support.httpd import DEBIAN_CONFIG, PROJECT
from support.pages import (
    XHTML,
    XLINK,
    assert_fits_schema,
    assert_strict_xhtml,
    by_name,
    members,
    names,
    parse,
    parse_html,
    run,
    text_of,
)
from support.trees import HOSTILE_NAMES, File, Link, build, hostile_tree, random_tree, touch


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_is_valid(layout, root, serve):
    hostile_tree(random_tree(root / "pub", 1, depth=1))
    build(
        root,
        {
            "head.html": "<!DOCTYPE html><title>T</title><h1>T</h1>",
            "open.html": "<div><p>a<br>b",
            "close.html": "</div>",
        },
    )
    server = serve(LAYOUTS[layout])
    for path in ["/", "/pub/"]:
        page = server.get(path).body
        assert_fits_schema(page)
        assert_strict_xhtml(page)
        assert not re.search(rb"&(?!amp;|lt;|gt;|quot;|#\d+;)", page) and b"tbody" not in page
        rows = [row for row in parse_html(page).iter() if row.get("xlink:label") == "member"]
        assert [row.get("xlink:href") for row in rows] == [member.href for member in members(page)]
        assert len([line for line in page.split(b"\n") if b'xlink:label="member"' in line]) == len(rows)


def test_the_row_that_scrapers_rely_on(root, serve):
    build(root, {"pub/pkg-1.0.tar.gz.de": File(size=702810, mtime=1422624440), "pub/my:file": "", "pub/a+b~[1]": ""})
    config = "AddEncoding gzip .gz\nRemoveType .gz\nAddLanguage de .de\nAddDescription 'Source release' pkg"
    page = serve(config).get("/pub/")
    assert page.headers["Content-Type"] == "text/html;charset=UTF-8"
    assert (
        '<tr xlink:type="locator" xlink:label="member" xlink:href=\'pkg-1.0.tar.gz.de\' contentType="application/x-tar"'
        ' contentEncoding="gzip" contentLanguage="de"><td class="icon-archive"></td>'
        '<td http-equiv="url" rank="3"><a href="pkg-1.0.tar.gz.de">pkg-1.0.tar.gz.de</a></td>'
        '<td http-equiv="last-modified" lastMod="2015-01-30T13:27:20Z">2015-01-30 13:27  </td>'
        '<td http-equiv="content-length" bytes="702810">686K</td> '
        '<td http-equiv="content-description" rank="1">Source release</td>'
        '<td http-equiv="content-type" rank="1">application/x-tar</td></tr>'
    ) in page.text.split("\n")
    links = [link.get("href") for link in parse(page).iter(XHTML + "a") if not link.get("href").startswith("?")]
    assert links == ["../", "a+b~%5B1%5D", "./my:file", "pkg-1.0.tar.gz.de"]
    assert parse(page).findtext(f".//{XHTML}title") == "Index of /pub"


def test_alt_texts_are_for_scrapers_and_linked_icons(root, serve):
    build(root, {"a.txt": "", "sub": {}})

    def alt_texts(server, query):
        return [image.get("alt") for image in parse(server.get("/" + query)).iterfind(f".//{XHTML}td//{XHTML}img")]

    plain, linked = serve(DEBIAN_CONFIG), serve(DEBIAN_CONFIG + "IndexOptions IconsAreLinks")
    assert alt_texts(plain, "") == alt_texts(linked, "?F=xml") == ["[TXT]", "[DIR]"]
    assert alt_texts(plain, "?F=xml") == []


@pytest.mark.parametrize("query", ["", "?F=0"])
def test_hostile_names(query, root, serve):
    hostile_tree(root)
    server = serve()
    page = server.get("/" + query)
    listed = by_name(page)
    assert sorted(listed) == sorted(HOSTILE_NAMES)
    stand_ins = {
        b"caf\xf6": "cafö",
        b"ctl\x01": "ctl␁",
        b"tab\there": "tab␉here",
        b"line\nbreak": "line␊break",
        b"cr\rhere": "cr␍here",
        "non\ufffechar".encode(): "non\ufffdchar",
    }
    for name, member in listed.items():
        assert server.get("/" + member.href).body == name
        assert member.text("url") == (stand_ins.get(name) or name.decode())
    assert "α" * 120 in page.text


@pytest.mark.parametrize("query", ["", "?F=explore"])
def test_hostile_folder_names(query, root, serve):
    build(root, {name: {} for name in HOSTILE_NAMES})
    server = serve()
    for member in members(server.get()):
        page = parse(server.get(f"/{member.href}{query}"))
        assert text_of(page.find(f".//{XHTML}h1")).endswith(" /" + member.text("url")[:-1])
        assert len(page.findall(f".//{XHTML}script")) == 1


def test_hostile_query_stays_text(root, serve):
    build(root, {"<b>&;'\"": ""})
    server = serve()
    page = server.get("/?P=" + quote("<b>&;'\"*") + ';x="><i>')
    link = parse(page).find(f".//{XHTML}th/{XHTML}a").get("href")
    assert names(server.get("/" + link)) == names(page) == [b"<b>&;'\""]
    assert "<b>" not in page.text + page.headers["Link"]


def test_type_option(serve):
    assert serve("IndexOptions Type=application/xhtml+xml").get().media_type == "application/xhtml+xml"


def test_dates(root, serve):
    dates = [
        (-86400 * 365, "1969-01-01T00:00:00Z", "1969-01-01 01:00"),
        (-0.5, "1969-12-31T23:59:59Z", "1970-01-01 00:59"),
        (1711846799, "2024-03-31T00:59:59Z", "2024-03-31 01:59"),
        (1711846800, "2024-03-31T01:00:00Z", "2024-03-31 03:00"),
        (1729989000, "2024-10-27T00:30:00Z", "2024-10-27 02:30"),
        (1729991400, "2024-10-27T01:10:00Z", "2024-10-27 02:10"),
        (2**31 + 86400, "2038-01-20T03:14:08Z", "2038-01-20 04:14"),
    ]
    build(root, {f"f{9 - number}": File(mtime=date[0]) for number, date in enumerate(dates)})
    listed = members(serve(env={"TZ": "Europe/Berlin"}).get("/?C=M"))
    shown = [(member.fact("last-modified", "lastMod"), member.text("last-modified").strip()) for member in listed]
    assert shown == [date[1:] for date in dates]


def test_folder_has_its_own_date(root, serve):
    build(root, {"sub/index.html": File(mtime=5)})
    touch(root / "sub", 86400)
    assert members(serve().get())[0].fact("last-modified", "lastMod") == "1970-01-02T00:00:00Z"


def test_links_and_special_files(root, serve):
    build(
        root,
        {
            "big": File(size=5 * 2**40),
            "current": Link("big"),
            "sub": {},
            "alias": Link("sub"),
            "dangling": Link("nowhere"),
            "loop": Link("loop"),
        },
    )
    os.mkfifo(root / "fifo")
    sizes = {member.name: member.fact("content-length", "bytes") for member in members(serve().get())}
    assert sizes == {b"alias/": None, b"big": "5497558138880", b"current": "5497558138880", b"sub/": None}


def test_empty_folder(serve):
    page = serve().get()
    assert_fits_schema(page.body)
    assert parse(page).find(f".//*[@{XLINK}type='locator']") is None


def test_titles_are_text(root, serve):
    titles = {
        "a.html": ("<TITLE>R&amp;D &amp;lt; caf&eacute;</TITLE>", "R&D &lt; café"),
        "b.html": ("<title lang=en>\n a <b>bold</b>\r\n<script>x</script></title>", "a <b>bold</b> <script>x</script>"),
        "c.html": (b"<meta charset=koi8-r><title>" + "да".encode("koi8-r") + b"</title>", "да"),
        "d.html": ("<title>é</title>".encode("utf-16"), "é"),
        "e.html": ("<title>é</title>" + "é" * 9000, "é"),
        "f.txt": ("<title>no</title>", ""),
    }
    build(root, {name: content for name, (content, _) in titles.items()})
    cells = [member.cells["content-description"] for member in members(serve("IndexOptions ScanHTMLTitles").get())]
    assert [(cell.text or "", len(cell)) for cell in cells] == [(text, 0) for _, text in titles.values()]


def test_description_and_signature_are_made_well_formed(root, serve):
    build(root, {"a": "", "b": ""})
    page = serve("""
        AddDescription "<b>R&D&nbsp;<br></td></tr></table><!-- x" a
        IndexHeadInsert "<meta name=robots content=noindex>"
        ServerSignature EMail
        ServerAdmin "a&b@example.org"
    """).get()
    assert [member.text("content-description") for member in members(page)] == ["R&D\xa0", ""]
    assert parse(page).find(f"{XHTML}head/{XHTML}meta[@name='robots']") is not None
    assert parse(page).find(f".//{XHTML}address/{XHTML}a").get("href") == "mailto:a&b@example.org"


def test_assets(root, serve):
    server = serve(DEBIAN_CONFIG + "IndexOptions IgnoreClient")
    page = parse(server.get())
    urls = [page.find(f".//{XHTML}link").get("href"), page.find(f".//{XHTML}script").get("src")]
    assets = [server.get("/" + url, {"Accept-Encoding": "gzip"}) for url in urls]
    assert [asset.media_type for asset in assets] == ["text/css", "text/javascript"]
    assert all("immutable" in asset.headers["Cache-Control"] for asset in assets)
    assert len(assets[0].body) <= 10_000 and len(assets[1].body) < 25_000
    outdated = server.get("/?asset=index.css;v=0")
    assert outdated.headers["Cache-Control"] == "private, no-cache" and outdated.body == gzip.decompress(assets[0].body)
    assert server.get("/?asset=index.css", {"If-None-Match": outdated.headers["ETag"]}).status == 304
    assert server.get("/?asset=../../etc/passwd").status == 404


def test_shared_assets(root, serve):
    run(PROJECT / "target/release/autoindex-xml", "assets", root / "shared")
    server = serve("IndexAssetsURL /shared/\nIndexXSLT builtin\n<Location /shared>\nIndexAssetsURL none\n</Location>")
    urls = re.findall(r'"(/shared/([\w.]+)\?v=\w+)"', server.get().text)
    assert len(urls) == 3
    for url, name in urls:
        assert server.get(url).body == server.get(f"/?asset={name}").body
    assert '"?asset=index.css' in server.get("/shared/").text


def test_behind_a_proxy_that_changes_the_prefix(root, serve):
    build(root, {"sub/a b": "content", "sub/z": ""})
    proxy = serve(f"ProxyPass /files/ {serve().url}/", modules=["proxy", "proxy_http"], module=None)
    page = parse(proxy.get("/files/sub/"))
    links = [element.get("href") or element.get("src") for element in page.iterfind(".//*[@href]")]
    assert len(links) == 10 and all(proxy.get("/files/sub/" + link).status == 200 for link in links)
    assert names(proxy.get("/files/sub/../")) == [b"sub/"]
