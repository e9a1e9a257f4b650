"""What the workbench's server refuses."""

import json
import socket
import subprocess
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

JSON = {"Content-Type": "application/json"}


@pytest.fixture
def address(serve, grammar):
    return urlsplit(serve(grammar))


@pytest.fixture
def send(address):
    def send(method, path, body=None, headers=JSON):
        connection = HTTPConnection(address.hostname, address.port, timeout=60)
        connection.request(method, path, body, headers)
        response = connection.getresponse()
        response.text = response.read().decode()
        connection.close()
        return response

    return send


def test_only_its_own_page_is_answered(address, send):
    assert address.hostname == "127.0.0.1"
    assert send("POST", "/api/status", "{}", {**JSON, "Origin": f"http://{address.netloc}"}).status == 200
    assert send("GET", "/", headers={"Host": "localhost:9"}).status == 200
    for headers in [
        {"Host": f"other.example:{address.port}"},
        {"Host": "localhost.other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:9"},
        {"Origin": "null"},
    ]:
        assert send("GET", "/", headers=headers).status == 403
        assert send("POST", "/api/status", "{}", {**JSON, **headers}).status == 403
    assert send("POST", "/api/status", "{}", {"Content-Type": "text/plain"}).status == 415
    assert "default-src 'none'" in send("GET", "/").getheader("Content-Security-Policy")


def test_no_file_is_served(send, grammar):
    for path in ["/config.tdl", "/../config.tdl", "/%2e%2e/Cargo.toml", (grammar / "config.tdl").as_uri()[7:]]:
        assert send("GET", path).status == 404


def test_a_faulty_request_gets_a_message(send):
    assert send("POST", "/api/parse", json.dumps({"sentence": "a" * 270_000})).status == 413
    reading = {"kind": "reading", "index": 0}
    for route, request, message in [
        ("tree", {}, "missing field"),
        ("parse", {"reading": 10**9}, "best 1000 readings"),
        ("tree", {"tree": {**reading, "index": 7}}, "no such reading"),
        ("tree", {"tree": {"kind": "item", "item": {"start": 9, "end": 2, "index": 0}}}, "no such constituent"),
        ("matrix", {"subject": {"kind": "node", "tree": reading, "node": 99}}, "no such node"),
        ("explain", {"question": {"kind": "attempt", "rule": "subject-head", "daughters": []}}, "each daughter"),
        ("definition", {"name": {"kind": "type", "name": "nothing"}}, "not defined"),
    ]:
        response = send("POST", f"/api/{route}", json.dumps({"sentence": "Kim slept.", **request}))
        assert (response.status, message in response.text) == (400, True), response.text


def test_a_port_in_use_is_reported(address, sortal_command):
    command = [sortal_command, "serve", "example:english", "--port", str(address.port)]
    finished = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (finished.returncode, f"cannot listen on port {address.port}" in finished.stderr) == (1, True)


def test_a_request_may_come_in_pieces_and_a_malformed_one_is_refused(address):
    def reply_to(*pieces):
        with socket.create_connection((address.hostname, address.port), timeout=60) as connection:
            for piece in pieces:
                connection.sendall(piece)
            return connection.makefile("rb").read()

    head = b"POST /api/status HTTP/1.1\r\nhost: localhost\r\ncontent-type: application/json\r\n"
    assert reply_to(head[:9], head[9:], b"content-length: 2\r\n\r\n{", b"}").startswith(b"HTTP/1.1 200")
    assert reply_to(head, b"content-length: two\r\n\r\n").startswith(b"HTTP/1.1 400")
    assert reply_to(head, b"transfer-encoding: chunked\r\n\r\n").startswith(b"HTTP/1.1 411")
    assert reply_to(b"no request\n\n").startswith(b"HTTP/1.1 400")
    assert reply_to(b"HEAD /?sentence=a HTTP/1.1\r\nHost: localhost\r\n\r\n").endswith(b"no-store\r\n\r\n")


def test_the_chart_of_a_loop_ends_when_its_time_is_up(serve, tmp_path):
    grammar = tmp_path / "grow.pl"
    grammar.write_text("bot sub [t, u]. t intro [f:bot]. grow rule (t, f:X) ===> cat> (X, t). x ---> f:u.")
    address = urlsplit(serve(grammar, "--timeout", "0.2"))
    connection = HTTPConnection(address.hostname, address.port, timeout=60)
    connection.request("POST", "/api/chart", json.dumps({"sentence": "x"}), JSON)
    assert "ran out of time" in connection.getresponse().read().decode()
    connection.close()
