import httpx
import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import CHECKS, load_all_checks

from tests.web.servers import BODY_SPRAY, EXAMPLES, PATIENCE

load_all_checks()
CONFORMANCE = CHECKS.get_by_names(
    [
        "not_a_server_error",
        "status_code_conformance",
        "content_type_conformance",
        "response_schema_conformance",
    ]
)


@pytest.fixture(scope="module")
def schema(server):
    return schemathesis.openapi.from_url(f"{server.url}/openapi.json")


@pytest.mark.parametrize("mode", GenerationMode)
def test_generated_requests_find_no_server_error(schema, mode):
    for operation in (found.ok() for found in schema.get_all_operations()):
        if mode is GenerationMode.POSITIVE or list(operation.query):

            @settings(
                max_examples=8,
                derandomize=True,
                database=None,
                phases=[Phase.generate],
                deadline=None,
                suppress_health_check=list(HealthCheck),
            )
            @given(operation.as_strategy(generation_mode=mode))
            def call(case):
                case.call_and_validate(checks=CONFORMANCE, timeout=PATIENCE)

            call()


def test_each_example_is_answered_as_described(server, schema):
    for path, methods in schema.raw_schema["paths"].items():
        if "get" in methods:
            examples = {
                p["name"]: p["example"] for p in methods["get"]["parameters"] if "example" in p
            }
            in_query = {
                name: value for name, value in examples.items() if f"{{{name}}}" not in path
            }
            response = server.http.get(path.format(**examples), params=in_query)
            assert response.status_code == httpx.codes.OK, response.text
            schema[path]["GET"].validate_response(response)


@pytest.mark.parametrize("path", ["/api/check", "/api/emissions"])
def test_a_report_is_as_described(server, schema, path):
    response = server.http.post(path, content=(EXAMPLES / "cabinet-shop.xlsx").read_bytes())
    assert response.json()["facilities"]
    schema[path]["POST"].validate_response(response)


def test_the_schema_would_catch_a_wrong_answer(server, schema):
    response = server.http.get("/api/limit", params=BODY_SPRAY)
    wrong = httpx.Response(200, json=response.json() | {"answers": [{}]}, request=response.request)
    wrong.elapsed = response.elapsed
    assert not schema["/api/limit"]["GET"].is_valid_response(wrong)
