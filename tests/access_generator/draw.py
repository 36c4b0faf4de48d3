"""Makes a site from a seed."""

import random

from .rules import Rules
from .site import Entry, Platform, Site, Visit, Visitor, Way

# So many seeds in a row have one platform, and so can share an httpd.
SEEDS_PER_PLATFORM = 50

BROWSER = Way(accept="text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", takes_gzip=True)
# For each format, the ways to ask for it.
FORMATS = [
    [BROWSER, Way("F=0"), Way("F=1")],
    [Way("F=xml"), Way(accept="application/xml")],
    [Way("F=json"), Way(accept="application/json")],
    [Way("F=index"), Way(accept="application/http-index-format")],
    [Way("F=eplf")],
    [Way("F=atom"), Way(accept="application/atom+xml")],
    [Way("F=csv"), Way(accept="text/csv")],
]
# "?asset=index.css;v=" stands for the link that the page has.
QUERIES_OF_OUR_OWN = ["?asset=index.css;v=", "?asset=index.css;v=", "?asset=index.css", "?asset=none", "?F=explore"]

# Whatever order the file system gives, a name that a rule picks mostly comes after one that looks like it.
ALIKE = ["a.txt", "b.txt", "c.txt", "secret.txt", "a.png", "plan.png", "d1/", "d2/", "d3/", "team/", "vault/"]
ODD = ["notes", "x.tar.gz", "a b.txt", "page.html", "page.html.de", "run.php", "v1.2/", "~bob/", "HEADER.html"]
VERSIONED = [f"lib-1.{part}{end}" for part in ["2", "7", "7.2", "8", "123", "DE"] for end in ["", ".tar.gz", ".txt"]]
INDEX_FILES = [
    ["index.html"],
    ["index.php"],
    ["home.txt"],
    ["index.html.en", "index.html.de"],
    ["index.html.de"],
    ["index.html/"],
]
LINKS = {
    "link.txt": "a.txt",
    "key.txt": "secret.txt",
    "door": "team",
    "outside": "../../other",
    "dangling.txt": "nothing",
    "d3/index.htm": "../secret.txt",
}


def draw_site(seed):
    rng = random.Random(seed)
    platform = draw_platform(seed // SEEDS_PER_PLATFORM)
    entries = draw_tree(rng)
    rules = Rules(rng, platform.modules).draw()
    visitors = tuple(draw_visitor(rng, address) for address in ("127.0.0.1", "127.0.0.2"))
    # `Variants` is the admin's word that the CDN ignores neither.
    has_variants = any("Variants" in rule.text for rule in rules)
    cdn_ignores = () if has_variants else rng.choice([(), ("query",), ("Vary",), ("query", "Vary")])
    return Site(seed, platform, entries, rules, visitors, draw_visits(rng, rules), cdn_ignores)


def draw_platform(number):
    rng = random.Random(f"platform {number}")
    chances = {"rewrite": 0.6, "speling": 0.2, "include": 0.2}
    modules = ["expires", "headers", *(name for name, chance in chances.items() if rng.random() < chance)]
    modules += ["ext_filter", "substitute", *["proxy", "proxy_http"] * (number % 3 == 1)]
    modules += ["dav", "dav_fs"] * (number % 5 == 2)
    if number % 4 != 3:
        modules += ["cache", "cache_disk"]
    return Platform(rng.choice(["event", "event", "worker", "prefork"]), tuple(modules))


def draw_tree(rng):
    names = ALIKE + rng.sample(ODD, rng.randrange(4)) + rng.sample(VERSIONED, rng.choice([0, 4, 8]))
    if rng.random() < 0.01:
        # Enough for the helper threads.
        names += [f"n{number}{'/' if number % 20 == 0 else '.txt'}" for number in range(400)]
    rng.shuffle(names)
    paths = [f"root/pub/{name}" for name in names]
    for folder in ["root/pub/team/", "other/"]:
        paths += [folder + name for name in rng.sample(ALIKE, rng.randrange(5))]
    paths.append("other/")
    for folder in ["root/pub/team/", "root/pub/vault/", "root/pub/d1/", "other/"]:
        if rng.random() < 0.25:
            paths += [folder + name for name in rng.choice(INDEX_FILES)]
    for folder in ["root/pub/", "root/pub/team/"]:
        if rng.random() < 0.2:
            paths.append(folder + "README.html")
    if rng.random() < 0.2:
        paths.append("root/pub/README.shtml")
    if rng.random() < 0.03:
        paths += ["root/pub/" + name for name in rng.choice(INDEX_FILES)]

    unreadable = rng.choice(["root/pub/vault/", "root/pub/secret.txt"]) if rng.random() < 0.06 else None
    entries = [Entry(path, is_unreadable=path == unreadable) for path in dict.fromkeys(paths)]
    for name in rng.sample(list(LINKS), rng.choice([0, 0, 1, 3])):
        entries.append(Entry(f"root/pub/{name}", link_to=LINKS[name], is_foreign=rng.random() < 0.4))
    return tuple(entries)


def draw_visitor(rng, address):
    choices = {"X-Team": ["red", "blue"], "Accept-Language": ["en", "de", "fr"], "Cookie": ["pass=1"]}
    headers = tuple((name, rng.choice(values)) for name, values in choices.items() if rng.random() < 0.4)
    # Caches leave most signed-in requests alone, so most visitors are not signed in.
    return Visitor(address, rng.choice(["", "", "", "", "alice", "bob"]), headers)


def draw_visits(rng, rules):
    """/pub/ in every format, and another URL in one."""
    ways = tuple(rng.choice(format_ways) for format_ways in FORMATS)
    others = ["/", "/pub/team/", "/pub/team/", "/pub/team/", "/pub/vault/", "/pub/door/", "/pub//", "/pub/team"]
    for rule in rules:
        others += ["/pub"] * 8 * ("DirectorySlash Off" in rule.text)
        others += ["/mirror/"] * 4 * ("/mirror/" in rule.text) + ["/missing"] * 8 * ("ErrorDocument 404" in rule.text)

    def through_cache():
        return rng.choice(ways) if rng.random() < 0.3 else Way()

    extras = (rng.choice(QUERIES_OF_OUR_OWN), rng.choice(["a.png", "plan.png"]) + "?thumbnail")
    return (
        Visit("/pub/", ways, through_cache(), extras),
        Visit(rng.choice(others), (rng.choice(ways),), through_cache()),
    )
