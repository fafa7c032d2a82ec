"""No query opens a connection. The only address in these tests is a mock that they start."""

import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from pyoxigraph import Store

from kgvoc import InputError

# pyoxigraph alone would call the mock for each of these.
CALLS = [
    "SELECT * { SERVICE <URL> { ?s ?p ?o } }",
    "select*{sErViCe<URL>{?s?p?o}}",
    "SELECT * { SERVICESILENT<URL> { ?s ?p ?o } }",
    "SELECT * { SERVICE # a comment\n <URL> { ?s ?p ?o } }",
    "SELECT * { # a comment\rSERVICE <URL> { ?s ?p ?o } }",
    "PREFIX : <URL> SELECT * { SERVICE:x { ?s ?p ?o } }",
    "PREFIX : <URL> PREFIX service: <URL> SELECT * { service:x { ?s ?p ?o } }",
    "PREFIX : <URL> SELECT * { FILTER(1<2)SERVICE:x#>\n{ ?s ?p ?o } }",
    "SELECT * { FILTER('a'<'b>#')SERVICE <URL> { ?s ?p ?o } }",
    "SELECT * { BIND('''a'b\"''' AS ?x) SERVICE <URL> { ?s ?p ?o } }",
    'SELECT * { BIND("\\\\" AS ?x) SERVICE <URL> { ?s ?p ?o } BIND("" AS ?y) }',
    "SELECT * { OPTIONAL { ?a ?b ?c } BIND(<URL> AS ?u) LATERAL { SERVICE ?u { ?s ?p ?o } } }",
    "ASK { FILTER EXISTS { SERVICE <URL> { ?s ?p ?o } } }",
    "CONSTRUCT { ?s ?p ?o } { { SELECT * { SERVICE <URL> { ?s ?p ?o } } } }",
    "SELECT * { BIND('service' AS ?service) SERVICE <URL> { ?s ?p ?o } }",
]


@pytest.fixture
def mock():
    calls = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            calls.append(self.path)
            self.send_error(404)

        do_GET = do_POST

        def log_message(self, *_):
            pass

    server = HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}/", calls
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize("template", CALLS)
def test_service_is_refused_however_it_is_written(engine, mock, template):
    url, calls = mock
    text = template.replace("URL", url)
    with pytest.raises(InputError, match="SERVICE is not allowed"):
        engine.run(text)
    assert calls == []
    with suppress(OSError, RuntimeError, TypeError):
        list(Store().query(text))
    assert calls, "The unguarded engine made no call, so this case proves nothing."


@pytest.mark.parametrize(
    ("template", "said"),
    [
        ("SELECT * { \\u0053ERVICE <URL> { ?s ?p ?o } }", "syntax error"),
        ("SELECT * { SERVIC\\U00000045 <URL> { ?s ?p ?o } }", "syntax error"),
        ("SELECT * { BIND('\\u0027 AS ?x) SERVICE <URL> { ?s ?p ?o } }", "syntax error"),
        ("SELECT * FROM <URL> { ?s ?p ?o }", "FROM is not allowed"),
        ("select*fromnamed<URL>{?s?p?o}", "FROM is not allowed"),
        ("LOAD <URL>", "read-only"),
        ("PREFIX a: <URL#> # note\n insert data { a:s a:p a:o }", "read-only"),
        ("DELETE WHERE { ?s ?p ?o }", "read-only"),
        ("ASK {} ; DROP ALL", "syntax error"),
    ],
)
def test_escapes_datasets_and_updates_are_refused(engine, mock, template, said):
    url, calls = mock
    with pytest.raises(InputError, match=said):
        engine.run(template.replace("URL", url))
    assert calls == []


@pytest.mark.parametrize(
    "text",
    [
        "ASK { ?service kg:from ?FROM }",
        "ASK { BIND('SERVICE <urn:x> {} FROM' AS ?x) } # SERVICE <urn:x> {}",
        'ASK { BIND("""\nSERVICE "x" """ AS ?x) }',
        "PREFIX service: <urn:service:> ASK { BIND(service:from AS ?x) }",
        "ASK { BIND(<urn:SERVICE#%2from> AS ?x) BIND('\\from'@service AS ?y) }",
        "ASK { BIND(1 AS ?service) BIND(2 AS ?Service) BIND(3 AS ?sqqqqqq) }",
        "ASK { BIND('delete, insert, load' AS ?drop) }",
    ],
)
def test_the_words_are_harmless_anywhere_else(engine, text):
    assert engine.run(text).boolean
