import hashlib
import socket
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

import vrptune
from tests.support import SOLOMON, cli, write
from vrptune.tuning.routing import downloading

FILES = {"solomon/C101.txt": SOLOMON, "fronts/C101.txt": "23.6 22.6\n32.0 0.0\n"}


@pytest.fixture
def mirror(tmp_path):
    server = HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    )
    threading.Thread(target=server.serve_forever).start()
    yield f"http://127.0.0.1:{server.server_port}"
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize("cloned", [False, True])
def test_files_are_checked_and_laid_out_for_compare(tmp_path, mirror, cloned):
    items, out, source = [], tmp_path / "sets", str(tmp_path / "site") if cloned else mirror
    for real in downloading.listed_items()[:2]:
        content = write(tmp_path / "site" / real.remote, FILES[real.local]).read_bytes()
        items.append(downloading.Item(real.remote, real.local, hashlib.sha256(content).hexdigest()))
    with pytest.raises(vrptune.VrptuneError, match="SHA-256"):
        vrptune.download(out, source=source)
    assert not out.exists()
    downloading.fetch_all(items, source, out)
    downloading.fetch_all(items, f"{source}/gone", out)  # sound files are not fetched again
    ranks = vrptune.compare(
        [out / "solomon"], tmp_path / "c", variants=["anneal"], reference=out / "fronts", work=0.001
    )
    assert ranks["uhv"][0] == pytest.approx(0.529, abs=1e-3)


def test_a_failure_says_what_to_fetch_and_where_to_put_it(tmp_path, mirror):
    message = cli("download", "--source", mirror, "-o", tmp_path / "sets", status=1).stderr
    assert len(message.splitlines()) == 2
    assert all(
        part in message
        for part in ("C101.txt into", "data_itor2023 at commit 243a218", "--source PATH")
    )


def test_a_mirror_that_is_down_is_named_with_the_plain_cause(tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(vrptune.VrptuneError, match=r"C101.txt: Connection refused\nWithout"):
            vrptune.download(tmp_path, source=f"http://127.0.0.1:{deaf.getsockname()[1]}")


def test_the_listed_hashes_are_the_published_ones(data):
    published = (data / "published/downloads.csv").read_text().split()[1:]
    assert [f"{item.remote},{item.sha256}" for item in downloading.listed_items()] == published
