import pytest

from tests import invented_rule
from tests.web.servers import EXAMPLES, serving


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server"), "--query-timeout", 600) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture(scope="session")
def custom(tmp_path_factory):
    """A server with a user's rule, a facility, and tight limits."""
    folder = tmp_path_factory.mktemp("custom")
    (folder / "rule.ttl").write_text(invented_rule.HEAD + invented_rule.LIMIT)
    added = ["--rules", folder / "rule.ttl", "--data", EXAMPLES / "body-shop.csv"]
    limits = "--max-upload 1 --max-checks 1 --max-queries 1 --max-results 50 --query-timeout 2"
    reading = "--max-rows 500 --max-bytes 200000 --max-nesting 8"
    with serving(folder, *added, *limits.split(), *reading.split()) as running:
        yield running
    assert "Traceback" not in running.log.read_text()
