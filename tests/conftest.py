import os
from contextlib import ExitStack

import pytest

pytest.register_assert_rewrite("support")

from support.httpd import STOCK, Httpd, make_folder, remove_folder  # noqa: E402
from support.relay import Relay  # noqa: E402

os.umask(0o022)


@pytest.fixture
def scratch():
    folder = make_folder()
    yield folder
    remove_folder(folder)


@pytest.fixture
def root(scratch):
    (scratch / "root").mkdir()
    return scratch / "root"


@pytest.fixture
def serve(root):
    """Starts servers on `root`. They stop, and their logs are checked, when the test ends."""
    with ExitStack() as servers:
        yield lambda config="", **options: servers.enter_context(Httpd(options.pop("root", root), config, **options))


@pytest.fixture
def serve_both(serve):
    """Ours and stock, with one configuration."""
    return lambda config="", **options: (serve(config, **options), serve(config, module=STOCK, **options))


@pytest.fixture
def relay(serve):
    """Starts proxies in front of a server, by default a plain one on `root`."""
    with ExitStack() as relays:
        yield lambda meddle=lambda _: None, origin=None: relays.enter_context(Relay(origin or serve(), meddle))


@pytest.fixture
def copy(scratch):
    return scratch / "copy"
