"""A site: a tree, a configuration, two visitors and what they ask for."""

import base64
import os
from dataclasses import dataclass, replace

from support.pictures import encode, quarters

NOBODY = 65534
PICTURE = encode(quarters(8, 6), "PNG")


@dataclass(frozen=True)
class Entry:
    """The path is relative to ${SITE}, and a folder's ends in a slash. ${SITE}/root is the document root."""

    path: str
    link_to: str = ""
    is_unreadable: bool = False
    # Only root can give a link away. For other users it stays their own.
    is_foreign: bool = False

    @property
    def content(self):
        """A header or readme has a mark by which to find it in a page."""
        if self.path.endswith(".png"):
            return PICTURE
        mark = f"<p>insert[{self.path}]</p>" * os.path.basename(self.path).startswith(("HEADER", "README"))
        parsed = f"""<!--#if expr="-R '127.0.0.1'" -->{mark}<!--#endif -->"""
        return (parsed if self.path.endswith(".shtml") else mark).encode()

    def __str__(self):
        notes = [f" -> {self.link_to}" * bool(self.link_to), " (mode 0)" * self.is_unreadable]
        return self.path + "".join(notes) + " (of another owner)" * self.is_foreign


@dataclass(frozen=True)
class Rule:
    """Lines for the virtual host, or for the .htaccess file of `folder`."""

    text: str
    folder: str = ""
    # Left out of the hosts that are asked without a cache.
    is_cache: bool = False
    # For the main server. Other sites share that, so the lines must name this site's folder.
    is_outside_host: bool = False

    def __str__(self):
        if self.is_outside_host:
            return f"# Outside the virtual host:\n{self.text}"
        if self.folder:
            return f"# In {self.folder}.htaccess:\n" + "\n".join(f"#   {line}" for line in self.text.splitlines())
        return self.text


@dataclass(frozen=True)
class Visitor:
    address: str
    user: str = ""
    other_headers: tuple = ()

    @property
    def headers(self):
        headers = dict(self.other_headers)
        if self.user:
            headers["Authorization"] = "Basic " + base64.b64encode(f"{self.user}:secret".encode()).decode()
        return headers

    def __str__(self):
        details = [f"user {self.user}"] * bool(self.user) + [f"{name}: {value}" for name, value in self.other_headers]
        return self.address + (f" ({', '.join(details)})" if details else "")


@dataclass(frozen=True)
class Way:
    """How a visitor asks for a format."""

    query: str = ""
    accept: str = "*/*"
    takes_gzip: bool = False

    @property
    def headers(self):
        return {"Accept": self.accept, **({"Accept-Encoding": "gzip"} if self.takes_gzip else {})}


@dataclass(frozen=True)
class Visit:
    url: str
    ways: tuple = ()
    way_through_cache: Way = Way()
    # What stock has not at that URL: queries such as "?asset=index.css", and "a.png?thumbnail".
    extras: tuple = ()


@dataclass(frozen=True)
class Platform:
    """What all sites of one httpd have in common. A module that is merely loaded can turn a shortcut off."""

    mpm: str = "event"
    modules: tuple = ()


@dataclass(frozen=True)
class Site:
    seed: int
    platform: Platform
    entries: tuple
    rules: tuple
    visitors: tuple
    visits: tuple
    # Of "query" and "Vary", what the CDN in front of it leaves out of its key.
    cdn_ignores: tuple = ()

    @property
    def has_cache(self):
        return any(rule.is_cache for rule in self.rules)

    def parts(self):
        """What the reducer may take away."""
        return [*self.rules, *self.visits, *self.entries]

    def without(self, parts):
        gone = set(parts)
        kept = {name: tuple(p for p in getattr(self, name) if p not in gone) for name in ("entries", "rules", "visits")}
        return replace(self, **kept)

    def host_config(self, folder, with_cache):
        inside = [rule for rule in self.rules if not rule.folder and not rule.is_outside_host]
        texts = [rule.text for rule in inside if with_cache or not rule.is_cache]
        return "\n".join(["DocumentRoot ${SITE}/root", *texts]).replace("${SITE}", folder)

    def main_config(self, folder):
        return "".join(f"{rule.text}\n" for rule in self.rules if rule.is_outside_host).replace("${SITE}", folder)

    def build(self, folder):
        made = set()

        def place(path):
            """Makes the folders above `path`."""
            parent = os.path.dirname(f"{folder}/{path}")
            if parent not in made:
                os.makedirs(parent, exist_ok=True)
                made.add(parent)
            return f"{folder}/{path}"

        place("root/")
        for entry in self.entries:
            path = place(entry.path)
            if entry.link_to:
                os.symlink(entry.link_to, path)
                if entry.is_foreign and os.geteuid() == 0:
                    os.lchown(path, NOBODY, NOBODY)
            elif not path.endswith("/"):
                append(path, entry.content)
        for rule in self.rules:
            if rule.folder:
                append(place(rule.folder + ".htaccess"), rule.text.replace("${SITE}", folder).encode() + b"\n")
        for entry in self.entries:
            if entry.is_unreadable:
                os.chmod(f"{folder}/{entry.path}", 0)

    def __str__(self):
        return "\n".join(
            [
                f"# MPM {self.platform.mpm}; Debian's modules and: {' '.join(self.platform.modules) or 'no others'}",
                f"# In ${{SITE}}: {', '.join(map(str, self.entries)) or 'nothing'}",
                *[f"# The CDN ignores: {', '.join(self.cdn_ignores)}"] * bool(self.cdn_ignores),
                "DocumentRoot ${SITE}/root",
                *map(str, self.rules),
            ]
        )


def append(path, content):
    with open(path, "ab", buffering=0) as file:
        file.write(content)
