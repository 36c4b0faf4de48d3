"""nginx and lighttpd, run from their unpacked Debian packages."""

import subprocess

from .httpd import PACKAGES, descendants, fetch, free_port, is_listening, make_folder, remove_folder, wait_until


class Peer:
    def __init__(self):
        self.folder = make_folder()
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        self.process = subprocess.Popen(self.command, stderr=subprocess.DEVNULL)
        wait_until(lambda: is_listening(self.port), self.command[0])
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait(60)
        remove_folder(self.folder)

    def get(self, path="/", headers=None):
        return fetch(self.port, path, headers)

    def workers(self):
        return descendants(self.process.pid) or [self.process.pid]


def nginx_command(folder, http_config):
    temporary = "".join(f"{kind}_temp_path {kind};" for kind in "client_body proxy fastcgi uwsgi scgi".split())
    (folder / "nginx.conf").write_text(f"""
        daemon off; worker_processes auto; pid nginx.pid; events {{}}
        http {{ access_log off; {temporary} {http_config} }}""")
    return [PACKAGES / "nginx/usr/sbin/nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr"]


class Nginx(Peer):
    def __init__(self, root, listing_format="html"):
        super().__init__()
        server = f"listen 127.0.0.1:{self.port}; root {root}; autoindex on; autoindex_format {listing_format};"
        self.command = nginx_command(self.folder, f"server {{ {server} }}")


class Cdn(Peer):
    """nginx's proxy_cache with its default buffers. It connects from the address of its own client."""

    def __init__(self, origin, ignores=""):
        super().__init__()
        self.command = nginx_command(self.folder, f"""
                proxy_cache_path cache keys_zone=cdn:1m;
                server {{ listen 127.0.0.1:{self.port}; location / {{
                    proxy_pass {origin.url}; proxy_bind $remote_addr;
                    proxy_cache cdn; proxy_cache_key {"$uri" if "query" in ignores else "$request_uri"};
                    proxy_cache_valid 400 404 422 1m;
                    {"proxy_ignore_headers Vary;" if "Vary" in ignores else ""}
                    add_header X-Cache $upstream_cache_status always;
                }} }}""")


class Lighttpd(Peer):
    def __init__(self, root):
        super().__init__()
        (self.folder / "lighttpd.conf").write_text(f"""
            server.bind = "127.0.0.1"
            server.port = {self.port}
            server.document-root = "{root}"
            server.upload-dirs = ("{self.folder}")
            dir-listing.activate = "enable"
            server.stat-cache-engine = "disable"
            # For a file of unknown type it sends no Last-Modified.
            mimetype.assign = ("" => "text/plain")
            """)
        package = PACKAGES / "lighttpd/usr"
        self.command = [
            package / "sbin/lighttpd",
            "-D",
            "-f",
            self.folder / "lighttpd.conf",
            "-m",
            package / "lib/lighttpd",
        ]
