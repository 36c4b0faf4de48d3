"""`httpd -X` under valgrind. Only `make soak` runs this."""

import os
import re

from support.httpd import DEBIAN_CONFIG, Httpd, wait_until
from support.load import slow_client
from support.trees import big_folder, build, hostile_tree, random_tree

# Valgrind reports a jump on an undefined value in this function, but only once it is optimised. It is safe Rust, which
# cannot depend on such a value.
SUPPRESSION = """{
optimised match on an Option
Memcheck:Cond
fun:*ego_tree*Descendants*next*
}
"""


def test_no_memory_error_and_no_leak(root, scratch):
    hostile_tree(random_tree(root, 1))
    big_folder(root / "big", 1500)
    build(
        root,
        {
            ".htaccess": "IndexOptions +ScanHTMLTitles +TrackModified\nAddDescription <b>x</b> *.txt\nReadmeName README.md",
            "HEADER.html": "<div><script>a<b</script>",
            "README.md": "# Hello",
            "broken/.htaccess": "IndexOptions Bogus",
            "multi/.htaccess": "Options +MultiViews\nHeaderName H",
            "multi/H.en.html": "Hello",
        },
    )
    scratch.chmod(0o777)
    report = scratch / "valgrind.log"
    valgrind = ["valgrind", "--leak-check=full", "--keep-debuginfo=yes", "--vgdb=no", f"--log-file={report}"]
    (scratch / "suppressions").write_text(SUPPRESSION)
    valgrind.append(f"--suppressions={scratch}/suppressions")
    config = DEBIAN_CONFIG + "<Directory ${ROOT}>\nAllowOverride All\n</Directory>\nMaxMemFree 1"
    with Httpd(root, config, mpm="prefork", launcher=valgrind, single=True) as server:
        server.expect_log("Bogus")
        for path in ["/", "/big/", "/multi/", "/sub/"] * 3:
            for query in ["", "?F=0", "?F=json", "?F=index", "?F=eplf", "?F=explore", "?asset=index.js", "?C=D;P=*a*"]:
                answer = server.get(path + query, {"Accept-Encoding": "gzip"})
                assert answer.status == 200
                assert server.get(path + query, {"If-None-Match": answer.headers["ETag"]}).status == 304
        slow_client(server, "/big/").close()
        assert server.get("/broken/").status == 500
        # valgrind takes the thread-local storage of a sleeping helper for a leak.
        wait_until(lambda: len(os.listdir(f"/proc/{server.process.pid}/task")) == 1, "the helpers to end")
    text = report.read_text()
    print(text[-900:])
    assert "ERROR SUMMARY: 0 errors" in text, text
    assert not re.search(r"definitely lost: [1-9]", text)
