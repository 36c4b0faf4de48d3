"""Names, titles, headers and P= in any encoding and Unicode form."""

import json
import unicodedata
from urllib.parse import quote

import pytest
from support.httpd import STOCK
from support.pages import XHTML, members, names, parse
from support.trees import build

REAL_UTF8 = (
    "café Größe é ñ żółć üç Việt Nº1½ «é» 10kΩ μm привет я Київ "
    "ελληνικά שלום سلام Հայ coŀlecció Oʻzbek 目录 日本語 한국어 🙂"
).split()
BY_CHANCE = {
    "GBK": "目录 图片 小说 系统 学校 目前 图纸 学习 状态 一页 目录2024.txt PDF目录 未知".split(),
    "EUC-KR": "회화 호환 표".split(),
    "EUC-JP": "表 名 半年 発表 半分".split(),
}


def shown(page):
    return {member.name: member.text("url") for member in members(page)}


def is_utf8(name):
    return name.decode(errors="ignore").encode() == name


@pytest.mark.parametrize("charset", BY_CHANCE)
def test_legacy_names_that_are_valid_utf8(charset, root, serve):
    legacy = {name.encode(charset): name for name in BY_CHANCE[charset]}
    assert all(map(is_utf8, legacy))
    real = [unicodedata.normalize(form, name) for name in REAL_UTF8 for form in ["NFC", "NFD"]]
    expected = legacy | {name.encode(): name for name in real}
    build(root, dict.fromkeys(expected, ""))
    server = serve(f"IndexOptions Charset={charset}")
    assert shown(server.get()) == shown(server.get("/?F=0")) == expected
    assert {entry["name"] for entry in json.loads(server.get("/?F=json").body)} == set(expected.values())


def test_without_a_charset_valid_utf8_is_utf8(root, serve):
    build(root, {"Ŀ¼": ""})
    assert list(shown(serve().get()).values()) == ["Ŀ¼"]


def test_each_folder_of_a_path_has_its_own_encoding(root, serve):
    path = b"/".join(["目录".encode("gbk"), "café".encode(), "文件".encode("gbk")])
    build(root, {path: {}})
    page = parse(serve("IndexOptions Charset=GBK").get(f"/{quote(path)}/"))
    assert page.findtext(f".//{XHTML}h1") == "Index of /目录/café/文件"


def forms(text):
    return [text.encode(), unicodedata.normalize("NFD", text).encode(), text.encode("cp1252")]


def test_a_pattern_matches_every_form(root, serve):
    wanted = forms("café-1.txt")
    build(root, dict.fromkeys([*wanted, *forms("thé-2.txt"), *forms(".café"), "cafe-1.txt", "cafè"], ""))
    server = serve()
    for pattern in ["café*", "c??é-?.txt", "*f[éê]-*", "caf[é-ë]*", "c*[!x]é*txt"]:
        for form in forms(pattern):
            assert set(wanted) <= set(names(server.get("/?P=" + quote(form)))), form
    for form in forms("*café*"):
        assert names(server.get("/?P=" + quote(form))) == sorted(wanted)
    assert names(server.get("/?P=" + quote(".café"))) == sorted(forms(".café"))


def test_a_pattern_matches_legacy_names(root, serve):
    wanted = ["目录.txt".encode(), "目录.txt".encode("gbk")]
    build(root, dict.fromkeys([*wanted, "文件.txt".encode("gbk")], ""))
    server = serve("IndexOptions Charset=GBK")
    for pattern in ["目录*".encode(), "目?.txt".encode(), "目录*".encode("gbk")]:
        assert names(server.get("/?P=" + quote(pattern))) == sorted(wanted)


def test_a_pattern_lists_nothing_that_is_hidden(root, serve):
    build(root, dict.fromkeys([*forms("café.bak"), *forms("café.key"), *forms("café")], ""))
    server = serve("IndexIgnore *.bak café\n<Files *.key>\nRequire all denied\n</Files>")
    server.tolerate_log("AH01630")
    for form in forms("café*"):
        assert names(server.get("/?P=" + quote(form))) == names(server.get()) == sorted(forms("café")[1:])


# A file's name, what stands before its text, its text, and its encoding.
DECLARED = [
    ("xml.html", '<?xml version="1.0" encoding="ISO-8859-7"?>', "Καλημέρα", "iso-8859-7"),
    ("spaced-xml.xhtml", "<?xml version='1.0' encoding = 'koi8-r' ?>", "Привет", "koi8-r"),
    ("typed.html.cyr", "", "Привет", "cp1251"),
    ("type-beats-meta.html.cyr", "<meta charset=koi8-r>", "Привет", "cp1251"),
    ("typed-wrongly.html.cyr", "", "Привет", "utf-8"),
    ("jis.html", "<meta charset=ISO-2022-JP>", "日本語の表題", "iso-2022-jp"),
    ("undeclared-jis.html", "", "日本語の表題", "iso-2022-jp"),
    ("spaced.html", '<META HTTP-EQUIV="Content-Type" CONTENT="text/html; CHARSET = Big5">', "標題", "big5"),
    ("meta-beats-xml.html", '<?xml version="1.0" encoding="iso-8859-1"?><meta charset=koi8-r>', "Привет", "koi8-r"),
    ("decoys.html", "<!-- <meta charset=big5> --><link charset=gbk><meta charset=koi8-r>", "Привет", "koi8-r"),
    ("late.html", f"<!--{' ' * 2000}--><meta charset=koi8-r>", "Привет", "koi8-r"),
    ("by-chance.html", "<meta charset=gb2312>", "目录", "gbk"),
    ("declared-wrongly.html", "<meta charset=gb2312>", "café", "utf-8"),
    ("not-utf-16.html", "<meta charset=utf-16>", "café", "cp1252"),
    ("undeclared.html", "", "café", "cp1252"),
]
CYRILLIC = "AddCharset windows-1251 .cyr\n"


def test_titles(root, serve):
    build(root, {name: f"{start}<title>{text}</title>".encode(encoding) for name, start, text, encoding in DECLARED})
    page = serve(CYRILLIC + "IndexOptions ScanHTMLTitles").get()
    titles = {member.name.decode(): member.text("content-description") for member in members(page)}
    assert titles == {name: text for name, _, text, _ in DECLARED}


def test_headers(root, serve):
    for name, start, text, encoding in DECLARED:
        build(
            root / f"{name}-folder", {name: f"{start}<p>{text}</p>".encode(encoding), ".htaccess": f"HeaderName {name}"}
        )
    server = serve(CYRILLIC + "IndexIgnore .ht*\n<Directory ${ROOT}>\nAllowOverride Indexes\n</Directory>")
    server.tolerate_log("AH01630")
    for name, _, text, _ in DECLARED:
        assert parse(server.get(f"/{name}-folder/")).findtext(f".//{XHTML}p") == text, name


@pytest.mark.parametrize("name", ["H.html", "H.md", "H.txt"])
def test_a_word_typed_in_another_editor_and_colour_codes(name, root, serve):
    build(root, {name: "“Café” – \x1b[1;32m\x1b[Kgreen\x1b[0m ".encode() + "Zoë Émile.".encode("cp1252")})
    assert "“Café” – green Zoë Émile." in serve(f"HeaderName {name}").get().text


def test_a_title_that_is_cut_inside_a_character(root, serve):
    build(root, {"a.html": "<title>a".ljust(8184) + "éé aé"})
    (member,) = members(serve("IndexOptions ScanHTMLTitles").get())
    assert member.text("content-description") == "a éé a\ufffd"


@pytest.mark.parametrize("markup", ["classic", "auto"])
def test_in_stocks_markup_a_pattern_matches_as_in_stock(markup, root, serve):
    build(root, dict.fromkeys(forms("café"), ""))
    ours, stock = serve(f"IndexMarkup {markup}"), serve(module=STOCK)
    for form in forms("café*"):
        page = ours.get("/?P=" + quote(form)).body
        assert page == stock.get("/?P=" + quote(form)).body and page.count(b"<li>") == 1
