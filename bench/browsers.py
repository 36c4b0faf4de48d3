"""The rows for the page in a browser. It serves the folders, and browser.mjs takes the times."""

import json
import random
import subprocess
from pathlib import Path

from asking import httpd
from commands import rclone_copy
from far_away import far_away
from folders import real_folder, real_tree
from measure import command_seconds, print_row
from support.httpd import STOCK
from support.texts import changelog


def browsers(root: Path) -> None:
    for length in 20, 1000, 30_000, 50_000:
        real_folder(root, length)
    (root / "logs").mkdir()
    for kilobytes in 10, 5000:
        (root / f"logs/{kilobytes}.txt").write_text(changelog(random.Random(1), kilobytes * 1000, False))
    for folders in 1, 100:
        real_tree(root / f"download-{folders * 10}", folders, 10)
    with httpd(root) as ours, httpd(root, module=STOCK) as stock:
        command = ["node", Path(__file__).with_name("browser.mjs"), ours.url, stock.url, far_away(ours.port)]
        rows = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()
        for number, (case, figures, downloaded) in enumerate(map(json.loads, rows)):
            if downloaded:
                figures["rclone"] = command_seconds(rclone_copy(ours.url + downloaded, root / f"copy-{number}")) * 1000
            print_row(case, figures)
