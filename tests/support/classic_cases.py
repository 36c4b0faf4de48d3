"""Seeded random folders, directives and queries, for the byte comparison with mod_autoindex."""

import os
from urllib.parse import quote

from .trees import HOSTILE_NAMES, SIZES, VERSION_NAMES, File, Link, build, touch

FLAGS = [
    "AddAltClass",
    "FoldersFirst",
    "IconsAreLinks",
    "IgnoreCase",
    "IgnoreClient",
    "ScanHTMLTitles",
    "ShowForbidden",
    "SuppressColumnSorting",
    "SuppressDescription",
    "SuppressHTMLPreamble",
    "SuppressIcon",
    "SuppressLastModified",
    "SuppressRules",
    "SuppressSize",
    "TrackModified",
    "VersionSort",
    "XHTML",
]
LAYOUTS = ["", "FancyIndexing", "FancyIndexing", "HTMLTable", "FancyIndexing HTMLTable", "FancyIndexing HTMLTable"]
VALUES = [
    *(f"NameWidth={width}" for width in ["*", "*", 5, 6, 15, 16, 23, "40px", 300]),
    *(f"DescriptionWidth={width}" for width in ["*", "*", 0, 12, 13, 23, 50]),
    *(f"Charset={label}" for label in ["UTF-8", "UTF-8", "Shift_JIS", "nonsense", ""]),
    *(f"Icon{side}{size}" for side in ["Width", "Height"] for size in ["", "=16", "=0", "=-3"]),
    "-NameWidth",
    "-DescriptionWidth",
    "-IconWidth",
    "UseOldDateFormat",
    "UseOldDateFormat",
    "Type=text/plain",
    "Type=application/xhtml+xml",
]
STEMS = ["a", "A", "README", "lib-1.9", "lib-1.10", "é", "a b", "it's", "Q&A", ".dot", "x" * 19, "long-" * 7]
EXTENSIONS = ["", ".txt", ".TXT", ".html", ".html", ".xhtml", ".tar.gz", ".png", ".c", ".html.gz", ".deny"]
PATTERNS = ["*.txt", ".c", "a*", "v?", "README", "*", "sub", "..", ".gz", ".html", "^^DIRECTORY^^", "^^BLANKICON^^"]
MARKUP = ["word ", "v2", "v10", "x" * 11, "é", "<b>", "</b>", "<a href=x>", "&amp;", "&#233;", "&", ";", "<", ">"]
TITLE_PARTS = [b"<title>", b"<title>", b"<TiTle>", b"</title>", b"<title x>", b"<", b"<ti", b"\r", b"\n", b"\0", b"\t"]
TITLE_PARTS += [b" ", b"A title", b"v10", b"v9", b"&amp;", b"&", b"\xe9", b'">', b"y" * 20]
INSERT_PARTS = [b"<p>text", b"&amp;", b"<", b">", b"&", b"\"'", b"\r\n", b"\n", b"\0", b"caf\xe9", b"# x", b"z" * 4090]
INSERTS = ["a.html", "b.html", "c.xhtml", "a.txt", "b.txt", "c.md", "d.css", "e.png", "f", "g.deny", "echo.shtml"]
PARAMETERS = [
    *(f"C={column}" for column in "NMSDNMSDT"),
    *(f"O={order}" for order in "ADAD"),
    *(f"F={layout}" for layout in "01212"),
    *("V=0", "V=1", "P=*a*", "P=*.t?t", "P=[a-v]*", "P=.*", "P=*%26*", "P=*%c3%a9*", "P=*[%22%3c'+:%3b]*"),
    *("P=", "P=%zz", "P=a%2f", "", "x", "utm=1", "C=", "C=NN", "O=d", "F=3", "V=2", "N=D", "c=M"),
]
DATES = [1_000_000_000, 1_000_000_000.5, 1_700_000_000, 0, -86_400, -0.5, -0.000001, 2**32]
FOLDERS = ["", "sub/", "sub/a folder & <its> 'long' name:é/", "sub/a folder & <its> 'long' name:é/in/", "sub/empty/"]

# What the cases need of the server.
MODULES = ["include"]
CONFIG = """
    AddEncoding gzip .gz
    RemoveType .gz
    AddType text/html .shtml
    AddOutputFilter INCLUDES .shtml
    <Directory ${ROOT}>
        AllowOverride All
        Options +Includes
    </Directory>
    <Files *.deny>
        Require all denied
    </Files>
"""


def some(rng, choices, most):
    return rng.choices(choices, k=rng.randrange(most + 1))


def date(rng):
    return rng.choice([*DATES, *(rng.randrange(2**31) for _ in range(8))])


def file(rng, name):
    if b"html" in name:
        start = rng.choice([b"", b"<html>", b"<title>", b"<title>", b" " * rng.randrange(8170, 8190) + b"<title>"])
        return File(start + b"".join(some(rng, TITLE_PARTS, 7)), mtime=date(rng))
    return File(size=rng.choice(SIZES), mtime=date(rng))


def fill(rng, folder):
    names = [(rng.choice(STEMS + VERSION_NAMES) + rng.choice(EXTENSIONS)).encode() for _ in range(22)]
    names += rng.sample(HOSTILE_NAMES, 4)
    names += [bytes(rng.choice([byte for byte in range(1, 256) if byte != ord("/")]) for _ in range(22))]
    build(folder, {name: file(rng, name) for name in names})
    own_page = File("<title>Own page</title>", mtime=date(rng))
    subfolders = {name: {} for name in ["plain", "Plain.c", "d:" + "d" * 20, "no.deny"]} | {
        "indexed": {"index.html": own_page},
        "redirected": {"index.html": own_page, ".htaccess": "DirectoryIndexRedirect On"},
        "elsewhere": {".htaccess": "DirectoryIndex /inserts/a.html"},
        "shut": {"index.html": own_page, ".htaccess": "Require all denied"},
    }
    build(folder, subfolders | {"link.txt": Link(os.fsdecode(names[0])), "linked": Link("indexed")})
    for name in subfolders:
        touch(folder / name, date(rng))


def build_site(rng, root):
    for folder in FOLDERS[:-1]:
        fill(rng, root / folder)
    inserts = {name: b"".join(some(rng, INSERT_PARTS, 14)) for name in INSERTS}
    build(root, {FOLDERS[-1]: {}, "inserts": inserts | {"echo.shtml": '[<!--#echo var="QUERY_STRING" -->]'}})


def options(rng):
    words = some(rng, FLAGS, 5) + some(rng, ["ScanHTMLTitles"], 1)
    if rng.random() < 0.25:
        words = [rng.choice("++-") + word for word in words + rng.choice(LAYOUTS).split()]
        values = [value if value.startswith("-") else "+" + value for value in some(rng, VALUES, 2)]
        return "IndexOptions " + " ".join(words + values)
    return "IndexOptions " + " ".join([*words, rng.choice(LAYOUTS), *some(rng, VALUES, 4)])


def directive(rng):
    label = rng.choice(["x", "Alt", "R&amp;D", "<é>"]) + str(rng.randrange(20))
    pattern = rng.choice(PATTERNS)
    insert = rng.choice([*(f"/inserts/{name}" for name in INSERTS), "/inserts/", "missing.html", "README.txt"])
    description = f'AddDescription "{"".join(rng.choices(MARKUP, k=rng.randrange(1, 16)))}" {pattern}'
    direction, column = rng.choice(["Ascending", "Descending"]), rng.choice(["Name", "Date", "Size", "Description"])
    return rng.choice(
        [
            description,
            description,
            description,
            f"AddIcon ({label},/i/{label}) {pattern}",
            f"AddIcon /i/{label} {pattern}",
            f"AddIconByType /i/{label} {rng.choice(['text/*', '*', 'image/png'])}",
            f"AddIconByEncoding ({label},/i/{label}) gzip",
            f"AddAlt {label} {pattern}",
            f"AddAltByType {label} text/*",
            f"AddAltByEncoding {label} gzip",
            f"DefaultIcon /i/{label}",
            f"IndexIgnore {pattern.replace('*', 'a*', 1)}",
            f"IndexIgnoreReset {rng.choice(['On', 'Off'])}",
            f"IndexOrderDefault {direction} {column}",
            f"IndexStyleSheet /{label}.css",
            f"IndexHeadInsert <meta/name={label}>",
            f"HeaderName {insert}",
            f"ReadmeName {insert}",
            f"AddType {rng.choice(['text/x-server-parsed-html', 'TEXT/HTML', 'text/html;level=1', 'a/b'])} .html .md",
            rng.choice(["AddDefaultCharset KOI8-R", "AddCharset KOI8-R .html .txt", "RemoveType .md"]),
            f"Redirect /{rng.choice(['', 'sub/'])}{rng.choice(['plain', 'link.txt', 'a.html'])} /moved",
            f"ServerSignature {rng.choice(['On', 'EMail'])}",
        ]
    )


def htaccess(rng, has_options):
    if rng.random() < 0.03:
        return "IndexOptions None"
    return "\n".join([options(rng) if has_options else "", *(directive(rng) for _ in range(rng.randrange(12)))])


def configure(rng, root):
    """Writes new .htaccess files, and returns their text."""
    files = {".htaccess": htaccess(rng, has_options=True), "sub/.htaccess": htaccess(rng, rng.random() < 0.4)}
    build(root, files)
    return files


def url(rng):
    query = "".join(parameter + rng.choice(";&") for parameter in some(rng, PARAMETERS, 4))
    return "/" + quote(rng.choice(FOLDERS)) + ("?" + query[: rng.choice([-1, -1, None])] if query else "")
