"""We never list what stock hides. Most cases here try to defeat a shortcut: each hides one entry
among many that look alike."""

import base64
import os
import re

import pytest
from support.compare import assert_same_listing
from support.config import HTACCESS
from support.httpd import DEBIAN_CONFIG
from support.pages import by_name, names, run
from support.trees import File, Link, big_folder, build

DENY = "Require all denied"
REFUSALS = r"AH0163[01]|AH01797|AH0003[257]|AH00529|AH00670|Invalid command|AH0245[5-8]|AH03154|AH0161[78]|AH01629"
ALICE = {"Authorization": "Basic " + base64.b64encode(b"alice:secret").decode()}
AUTH = "AuthType Basic\nAuthName x\nAuthUserFile ${ROOT}/../users\n"
REWRITE = "RewriteEngine On\nRewriteRule "


def section(kind, argument, body=DENY):
    return f"<{kind} {argument}>\n{body}\n</{kind}>\n"


def in_folder(body):
    return section("Directory", "${ROOT}/pub", body)


def case(hidden, config="", files=None, modules=()):
    return hidden, config, files or {}, modules


FILE, FOLDER = b"secret.txt", b"vault/"
CASES = {
    "files": case(FILE, section("Files", "secret.txt")),
    "files-wildcard": case(FILE, section("Files", "s[e]c*")),
    "files-regex": case(FILE, section("FilesMatch", "(?i)^SECRET")),
    "files-nested": case(FILE, in_folder(section("Files", "secret.txt"))),
    "files-htaccess": case(FILE, HTACCESS, {".htaccess": section("Files", "secret.*")}),
    "files-order-deny": case(FILE, section("Files", "secret.txt", "Order allow,deny")),
    "files-auth": case(FILE, section("Files", "secret.txt", AUTH + "Require valid-user")),
    "location": case(FILE, section("Location", "/pub/secret.txt")),
    "location-wildcard": case(FILE, section("Location", "/*/sec*")),
    "location-regex": case(FILE, section("LocationMatch", "cret")),
    "location-in-vhost": case(FILE, section("VirtualHost", "*", section("Location", "/pub/secret.txt"))),
    "location-with-space": case(b"a b?.txt", section("LocationMatch", '"a b\\?"'), {"a b?.txt": ""}),
    "location-with-percent": case(b"%41.txt", section("Location", "/pub/%41.txt"), {"%41.txt": ""}),
    "if": case(FILE, section("If", '"%{REQUEST_FILENAME} =~ /secret/"')),
    "else": case(FILE, section("If", '"%{REQUEST_URI} !~ /secret/"', "SetEnv a b") + f"<Else>\n{DENY}\n</Else>"),
    "if-htaccess": case(FILE, HTACCESS, {".htaccess": section("If", '"%{REQUEST_URI} =~ /cret/"')}),
    "require-expr": case(FILE, section("FilesMatch", "txt$", "Require expr %{REQUEST_URI} !~ /secret/")),
    "require-expr-location": case(FILE, section("LocationMatch", "txt$", "Require expr %{REQUEST_URI} !~ /secret/")),
    "require-expr-folder": case(None, in_folder("Require expr %{REQUEST_URI} !~ /secret/")),
    "directory-regex": case(None, section("DirectoryMatch", "secret")),
    "redirect-gone": case(FILE, in_folder("Redirect gone /pub/secret.txt")),
    "redirect-match": case(FILE, HTACCESS, {".htaccess": "RedirectMatch 404 secret"}),
    "redirect-location": case(FILE, section("Location", "/pub", "RedirectMatch 403 secret")),
    "rewrite": case(FILE, in_folder("RewriteEngine On\nRewriteRule secret - [F]"), modules=["rewrite"]),
    "rewrite-htaccess": case(FILE, HTACCESS, {".htaccess": "RewriteEngine On\nRewriteRule ^secret - [G]"}, ["rewrite"]),
    "rewrite-inherited": case(
        FILE, HTACCESS, {"../.htaccess": "RewriteEngine On\nRewriteRule secret - [F]"}, ["rewrite"]
    ),
    "rewrite-to-other": case(None, in_folder("RewriteEngine On\nRewriteRule secret /pub/f1.png"), modules=["rewrite"]),
    "fake-auth": case(None, in_folder("AuthBasicFake %{REQUEST_URI}"), {"a:b.txt": ""}),
    "other-module": case(
        FILE,
        "LuaHookFixups ${ROOT}/../deny.lua deny",
        {"../../deny.lua": "function deny(r) return r.uri:match('secret') and 403 or apache2.DECLINED end"},
        ["lua"],
    ),
    "force-type": case(None, section("Files", "secret.txt", "ForceType image/png")),
    "links-off": case(b"link.txt", in_folder("Options Indexes"), {"link.txt": Link("f1.txt"), "dirlink": Link("d1")}),
    "links-by-owner": case(None, in_folder("Options Indexes SymLinksIfOwnerMatch"), {"link.txt": Link("f1.txt")}),
    "folder-directory": case(FOLDER, section("Directory", "${ROOT}/pub/vault")),
    "folder-wildcard": case(FOLDER, section("Directory", "${ROOT}/*/v*")),
    "folder-location": case(FOLDER, section("Location", "/pub/vault")),
    "folder-auth": case(FOLDER, section("Directory", "${ROOT}/pub/vault", AUTH + "Require valid-user")),
    "folder-htaccess": case(FOLDER, HTACCESS, {"vault/.htaccess": DENY}),
    "folder-broken-htaccess": case(FOLDER, HTACCESS, {"vault/.htaccess": "Nonsense"}),
    "folder-denies-php": case(FOLDER, HTACCESS, {"vault/.htaccess": section("Files", "*.php")}),
    "folder-denies-php-but-has-index": case(
        None, HTACCESS, {"vault/.htaccess": section("Files", "*.php"), "vault/index.html": ""}
    ),
    "folder-index-location": case(FOLDER, section("Location", "/pub/vault/index.pl")),
    "folder-index-redirect": case(FOLDER, "Redirect gone /pub/vault/index.htm"),
    "folder-index-rewrite": case(FOLDER, "RewriteEngine On\nRewriteRule vault/index - [F]", modules=["rewrite"]),
    "folder-index-alias": case(FOLDER, "Alias /pub/vault/index.cgi /etc/hostname"),
    "folder-index-link": case(FOLDER, in_folder("Options Indexes"), {"vault/index.html": Link("../f1.txt")}),
    "folder-index-dangling": case(FOLDER, "", {"vault/index.html": Link("nowhere")}),
    "folder-index-is-folder": case(None, "", {"vault/index.html/x": ""}),
    "folder-index-files": case(None, section("Files", "*.php", "Require expr %{REQUEST_URI} !~ /vault/")),
    "folder-index-location-regex": case(FOLDER, section("LocationMatch", "lt/.*php")),
    "folder-index-directory-regex": case(FOLDER, section("DirectoryMatch", "vault/.*php")),
    "folder-index-require-expr": case(None, in_folder("Require expr %{REQUEST_URI} !~ m#vault/index#")),
    "folder-index-require-expr-location": case(
        FOLDER, section("Location", "/", "Require expr %{REQUEST_URI} !~ m#vault/index#")
    ),
    "folder-index-redirect-match": case(FOLDER, "redirectmatch 410 lt/index"),
    "folder-index-redirect-slashes": case(FOLDER, "Redirect gone /pub//vault/index.htm"),
    "folder-index-redirect-quoted": case(b"my vault/", 'Redirect gone "/pub/my vault"', {"my vault": {}}),
    "folder-index-redirect-variable": case(FOLDER, "Define V vault\nRedirect gone /pub/${V}"),
    "folder-index-redirect-vhost": case(
        FOLDER, section("VirtualHost", "*", section("IfModule", "core.c", "Redirect gone /pub/vault"))
    ),
    "folder-index-redirect-inherited": case(
        FOLDER, "Redirect gone /pub/vault\n" + section("VirtualHost", "*", "ServerName a")
    ),
    "folder-index-redirect-macro": case(
        FOLDER,
        "<Macro Site $x>\n<VirtualHost *>\nRedirect gone /pub/$x\n</VirtualHost>\n</Macro>\nUse Site vault",
        modules=["macro"],
    ),
    "folder-index-other-mapper": case(
        FOLDER,
        "LuaHookTranslateName ${ROOT}/../deny.lua deny",
        {"../../deny.lua": "function deny(r) return r.uri:match('vault') and 403 or apache2.DECLINED end"},
        ["lua"],
    ),
    "folder-index-below": case(
        FOLDER, "DirectoryIndex html/index.html\n" + section("Location", "/pub/vault/html/index.html")
    ),
    "folder-index-files-expr": case(FOLDER, section("Files", "*.php", "Require expr %{REQUEST_URI} !~ /vault/")),
    "folder-index-files-if": case(FOLDER, section("Files", "*.php", section("If", '"%{REQUEST_URI} =~ /vault/"'))),
    "folder-index-files-redirect": case(FOLDER, section("Files", "*.php", "RedirectMatch 410 vault")),
    "folder-index-files-htaccess": case(
        FOLDER, HTACCESS, {".htaccess": section("Files", "*.php", "Require expr %{REQUEST_URI} !~ /vault/")}
    ),
    "folder-index-rewrite-nocase": case(FOLDER, REWRITE + "VAULT/.*php$ - [F,NC]", modules=["rewrite"]),
    "folder-index-rewrite-negated": case(FOLDER, REWRITE + "!^/pub/(?!vault/index) - [F]", modules=["rewrite"]),
    "folder-index-rewrite-options": case(
        FOLDER, f"RegexDefaultOptions +ICASE\n{REWRITE}VAULT - [F]\nRegexDefaultOptions -ICASE\n", modules=["rewrite"]
    ),
    "folder-index-elsewhere": case(FOLDER, "DirectoryIndex inner/page", {"vault/inner": Link("nowhere")}),
    "folder-index-disabled": case(FOLDER, HTACCESS + "DirectoryIndex disabled", {"vault/.htaccess": DENY}),
    "folder-own-index-names": case(
        FOLDER, HTACCESS, {"vault/.htaccess": "DirectoryIndex x", "vault/x": Link("nowhere")}
    ),
    "folder-access-file-name": case(FOLDER, HTACCESS + "AccessFileName .one .two", {"vault/.two": DENY}),
    "folder-access-file-quoted": case(FOLDER, HTACCESS + 'AccessFileName ".a b"', {"vault/.a b": DENY}),
    "folder-multiviews": case(
        None, in_folder("Options +MultiViews\nDirectoryIndex index"), {"vault/index.en.html": ""}
    ),
    "folder-no-indexes": case(None, section("Directory", "${ROOT}/pub/vault", "Options -Indexes")),
}


@pytest.fixture
def pub(root):
    run("htpasswd", "-bc", root.parent / "users", "alice", "secret")
    # Enough alike entries that some of them come first, whatever the order of the folder.
    files = {f"f{number}.txt": "" for number in range(60)}
    folders = {f"d{number}": {} for number in range(40)}
    return build(root / "pub", {**files, "f1.png": "", "secret.txt": "", "vault": {}, **folders})


@pytest.mark.parametrize("show_forbidden", ["", "ShowForbidden"])
@pytest.mark.parametrize("name", CASES)
def test_hides_what_stock_hides(name, show_forbidden, pub, serve_both):
    hidden, config, files, modules = CASES[name]
    build(pub, files)
    options = f"IndexOptions SuppressLastModified {show_forbidden}\n"
    ours, stock = serve_both(DEBIAN_CONFIG + options + config, modules=modules)
    for server in ours, stock:
        server.tolerate_log(REFUSALS)
    listed = [row["Name"] for row in assert_same_listing(ours, stock, "/pub/")]
    assert b"f2.txt" in listed
    if not show_forbidden:
        assert hidden not in listed
        assert hidden is None or (pub / os.fsdecode(hidden)).exists()
    assert_same_listing(ours, stock, "/pub/", ALICE)
    assert_same_listing(ours, stock, "//pub/./")
    assert names(ours.get("/pub/?F=xml")) == listed[1:]


@pytest.mark.parametrize("rule", [DENY, "Redirect /pub/page.html http://127.0.0.1/"])
def test_no_title_from_a_page_that_is_not_served(rule, root, serve_both):
    build(root, {"pub/page.html": "<title>Classified</title>", "pub/open.html": "<title>Open</title>"})
    ours, stock = serve_both("IndexOptions ScanHTMLTitles ShowForbidden\n" + section("Files", "page.html", rule))
    for server in ours, stock:
        server.tolerate_log(REFUSALS)
    assert [row["Description"] for row in assert_same_listing(ours, stock, "/pub/")] == ["", "Open", ""]


def subrequests(server, path):
    assert server.get(path).status == 200
    server.tolerate_log(r":(debug|info)\]")
    return int(re.findall(r"with (\d+) subrequests", server.log())[-1])


def test_alike_files_share_a_subrequest_only_while_that_is_safe(pub, serve):
    debug = DEBIAN_CONFIG + "LogLevel autoindex:debug\n"
    assert subrequests(serve(debug, modules=["rewrite", "headers", "ssl", "http2", "proxy"]), "/pub/") == 3
    assert subrequests(serve(debug + "RedirectMatch ^/old /new"), "/pub/") == 2 + 41
    assert subrequests(serve(debug + section("If", "false")), "/pub/") == 103
    assert subrequests(serve(debug, modules=["lua"]), "/pub/") == 103


def test_types_by_content_are_not_shared(root, serve):
    build(
        root,
        {
            "a": "%PDF-1.4 " * 20,
            "b": "GIF89a" * 20,
            "../magic": "0 string %PDF- application/pdf\n0 string GIF image/gif\n",
        },
    )
    listed = by_name(serve("MimeMagicFile ${ROOT}/../magic", modules=["mime_magic"]).get())
    assert [listed[name].row.get("contentType") for name in [b"a", b"b"]] == ["application/pdf", "image/gif"]


def test_big_folder_with_the_helper_thread(root, serve_both):
    big_folder(root / "big", 1500)
    ours, stock = serve_both(DEBIAN_CONFIG + section("FilesMatch", r"7\.") + section("DirectoryMatch", "/big/.*99/"))
    for server in ours, stock:
        server.expect_log("AH01630")
    assert 1000 < len(assert_same_listing(ours, stock, "/big/")) < 1400


def test_nothing_is_remembered_between_requests(pub, serve):
    server = serve(DEBIAN_CONFIG + HTACCESS)
    server.expect_log(REFUSALS)
    assert {FILE, FOLDER} <= set(names(server.get("/pub/")))
    build(pub, {".htaccess": section("Files", "secret.txt"), "vault/index.html": Link("nowhere")})
    assert not {FILE, FOLDER} & set(names(server.get("/pub/")))


def test_unsearchable_subfolder(pub, serve_both):
    (pub / "vault").chmod(0)
    ours, stock = serve_both(DEBIAN_CONFIG)
    for server in ours, stock:
        server.expect_log("AH00035")
    assert FOLDER not in [row["Name"] for row in assert_same_listing(ours, stock, "/pub/")]


def test_subfolder_whose_index_path_is_too_long(root, serve_both):
    folder = root
    while len(str(folder)) < 3850:
        folder /= "p" * 100
    long_name = "v" * (4090 - len(str(folder)))
    build(folder, {long_name: {}, **{f"d{number}": {} for number in range(40)}})
    ours, stock = serve_both(DEBIAN_CONFIG)
    for server in ours, stock:
        server.expect_log("File name too long")
    listed = [row["Name"] for row in assert_same_listing(ours, stock, f"/{folder.relative_to(root)}/")]
    assert b"d1/" in listed and f"{long_name}/".encode() not in listed


@pytest.mark.parametrize("options", ["", HTACCESS])
@pytest.mark.parametrize("index", ["", section("Directory", "${ROOT}", "DirectoryIndex disabled")])
def test_entries_whose_own_path_is_as_long_as_can_be(index, options, root, serve_both):
    folder = root
    while len(str(folder)) < 3850:
        folder /= "p" * 100
    build(folder, {**{f"d{number}": {} for number in range(40)}, **{f"f{number}": "" for number in range(40)}})
    for length in range(4090, 4098):
        # APR cuts a path that is too long, so no name may be the start of another.
        name = f"v{length}".ljust(length - len(str(folder)) - 1, "-")
        run("sh", "-c", f"mkdir {name} && touch w{name[1:]}", cwd=folder)
    ours, stock = serve_both(DEBIAN_CONFIG + index + options)
    for server in ours, stock:
        server.tolerate_log("File name too long")
    listed = [row["Name"] for row in assert_same_listing(ours, stock, f"/{folder.relative_to(root)}/")[1:]]
    assert any(name.startswith(b"w") for name in listed)


@pytest.mark.parametrize("options", ["", DEBIAN_CONFIG, HTACCESS + "AccessFileName .a-long-name-for-access-files"])
def test_subfolders_whose_index_files_paths_are_as_long_as_can_be(options, root, serve_both):
    folder = root
    while len(str(folder)) < 3850:
        folder /= "p" * 100
    build(folder, {f"d{number}": {} for number in range(100)})
    for length in range(4060, 4090):
        (folder / f"v{length}".ljust(length - len(str(folder)) - 1, "-")).mkdir()
    ours, stock = serve_both(options)
    for server in ours, stock:
        server.expect_log("File name too long")
    listed = [row["Name"] for row in assert_same_listing(ours, stock, f"/{folder.relative_to(root)}/")[1:]]
    assert 0 < sum(name.startswith(b"v") for name in listed) < 30


@pytest.mark.parametrize("options", ["", "Options -FollowSymLinks", "Options -FollowSymLinks +SymLinksIfOwnerMatch"])
def test_a_folders_own_index_file_is_served_as_under_stock(options, root, serve_both):
    """mod_dir finds it through our `lstat` results, and httpd then sends it by those."""
    page = File("text", mtime=1_000_000_000.123456)
    indexes = {"first/index.html": page, "last/index.htm": page, "linked/index.html": Link("../first/index.html")}
    build(root, {**indexes, "dangling/index.html": Link("gone"), "dangling/index.htm": page, "link": Link("last")})
    ours, stock = serve_both(DEBIAN_CONFIG + "FileETag All\n" + section("Directory", "${ROOT}", options))

    def outcome(server, folder):
        server.tolerate_log(REFUSALS)
        answer = server.get(f"/{folder}/")
        return answer.status, answer.status == 200 and (answer.body, answer.headers["ETag"])

    for folder in "first", "last", "linked", "dangling", "link":
        assert outcome(ours, folder) == outcome(stock, folder), folder
    assert outcome(ours, "last")[1][0] == b"text"


def messages(server):
    return re.findall(r"\[(\w+:\w+)\] \[pid [^]]+\] (.*?)\[client [^]]+\] (.*)", server.log())


@pytest.mark.parametrize("query", ["", "?F=json", "?F=explore", "?asset=index.css"])
def test_without_options_indexes(query, serve_both):
    ours, stock = serve_both(
        section("IfModule", "mod_autoindex.c", section("Directory", "${ROOT}", "Options -Indexes"))
    )
    for server in ours, stock:
        server.expect_log("AH01276")
        assert server.get("/" + query).status == 403
    assert messages(ours) == messages(stock)


def test_ifmodule_knows_both_names(root, serve):
    build(root, {"a": "", "b": "", "c": ""})
    config = section("IfModule", "mod_autoindex.c", "IndexIgnore a") + section(
        "IfModule", "autoindex_module", "IndexIgnore b"
    )
    assert names(serve(config).get()) == [b"c"]


def test_unreadable_folder(root, serve_both):
    build(root, {"locked\nline": {}})
    (root / "locked\nline").chmod(0o111)
    ours, stock = serve_both()
    for server in ours, stock:
        server.expect_log(r"Permission denied.*AH01275.*locked\\nline")
        assert server.get("/locked%0Aline/").status == 403
    assert messages(ours) == messages(stock) and len(messages(ours)) == 1


def test_alias_and_userdir(root, serve_both):
    build(root.parent, {"other/a.txt": "", "homes/bob/b.txt": File(size=5)})
    ours, stock = serve_both(
        "Alias /elsewhere ${ROOT}/../other\nUserDir "
        + f"{root.parent}/homes\n"
        + section("Directory", str(root.parent), "Options Indexes\nRequire all granted"),
        modules=["userdir"],
    )
    assert assert_same_listing(ours, stock, "/elsewhere/")[1]["Name"] == b"a.txt"
    assert assert_same_listing(ours, stock, "/~bob/")[1]["Name"] == b"b.txt"


@pytest.mark.parametrize("method", ["HEAD", "POST", "PUT", "DELETE", "OPTIONS", "PROPFIND"])
def test_methods(method, serve_both):
    ours, stock = serve_both()
    for server in ours, stock:
        server.tolerate_log("AH00129")
    answer, oracle = ours.get(method=method), stock.get(method=method)
    assert answer.status == oracle.status
    assert set(answer.headers.get("Allow", "").split(",")) == set(oracle.headers.get("Allow", "").split(","))


def test_htaccess_needs_allowoverride_indexes(root, serve_both):
    build(root, {".htaccess": "IndexOptions None"})
    for server in serve_both(section("Directory", "${ROOT}", "AllowOverride FileInfo")):
        server.expect_log("IndexOptions not allowed here")
        assert server.get().status == 500
