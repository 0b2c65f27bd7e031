import pytest
from lsp_client import Client


@pytest.fixture(scope="session")
def server():
    pytest.importorskip("pygls")
    with Client("--jobs", 2) as client:
        yield client
    assert client.process.returncode == 0


@pytest.fixture
def client(server):
    """The tests share one server, since it takes seconds to start."""
    yield server
    for path in list(server.texts):
        server.close(path)
