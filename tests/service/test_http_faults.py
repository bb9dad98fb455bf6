"""The service under bad bodies, lost clients, a stop signal and a system that says no."""

import asyncio
import errno
import html
import json
import re
import shlex
import signal
import socket
import tempfile
from concurrent.futures import Future

import pytest
from helpers import COMMAND, wait_for
from servers import serving
from test_http import EASY, HARD

from posetdist.service import gate, manual, schemas, web
from posetdist.service.answers import answer
from posetdist.service.workers import PIECE

LIMITS = gate.Limits(1, 1, 5, 2048, 1 << 22, 0)


def ask(route, body, content_type="application/json"):
    data = body if isinstance(body, bytes) else json.dumps(body).encode()
    status, reply = answer(route, content_type, 5, 2048, data)
    return status, json.loads(reply)


def test_pairs_are_edges():
    pairs = [["a", "b"], ["c", "b"]]
    assert ask("distance", EASY | {"a": pairs})[1]["distance"] == 2
    assert ask("compare", {"a": [["a", "b"], "c -> b"], "b": pairs})[1]["relation"] == "equal"
    numbered = {"graph": [[0, 1], [1, "x y"]], "vertices": [0, 1, 2, "x y"], "class": "dag"}
    assert ask("validate", numbered)[1]["valid"]
    for estimates in ([pairs], {"mine": pairs}):
        assert ask("score", {"truth": pairs, "estimates": estimates})[1]["rows"][0]["distance"] == 0
    status, reply = ask("score", {"truth": pairs, "estimates": pairs, "vertices": list("abc")})
    assert (status, "give each graph an id" in reply["error"]) == (422, True)


@pytest.mark.parametrize(
    ("route", "body", "words"),
    [
        ("distance", EASY | {"a": ["a", *range(1000)]}, "body.a: edge 1 is neither"),
        ("distance", EASY | {"b": [["a", "b", "c"]]}, "body.b: edge 0 is neither"),
        ("distance", EASY | {"b": [[True, 1.5]]}, "body.b: edge 0 is neither"),
        ("distance", EASY | dict.fromkeys(map(str, range(1000))), "body.0: Extra inputs"),
        ("distance", EASY | {"latent": [None] * 1000}, "body.latent: give a list of names"),
        ("compare", EASY | {"rename_a": {"a": 1}}, "body.rename_a: give an object"),
        ("score", {"truth": "a", "estimates": {"x": [1]}}, "body.estimates: in estimate x, edge 0"),
        ("validate", {}, "body.graph: Field required"),
        ("certify", [], "body: Input should be an object"),
        ("certify", b"", "body: Field required"),
        ("certify", b"{", "body.1: JSON decode error"),
    ],
    ids=range(11),
)
def test_a_bad_body_is_refused_with_its_place(route, body, words):
    status, reply = ask(route, body)
    assert (status, reply["error"][: len(words)]) == (422, words)


def test_only_json_is_read_as_json():
    assert ask("distance", EASY, "text/plain")[0] == ask("distance", EASY, "")[0] == 422
    assert ask("distance", EASY, "Application/x+JSON; charset=utf-8")[0] == 200
    assert ask("distance", b'{"a": "\xff"}')[0] == 400


def test_the_manual_loads_nothing_and_keeps_text_as_text():
    api = web.openapi_schema(web.application(gate.Gate(LIMITS, print)))
    api["paths"]["/verify"]["post"]["description"] = "<img src=x>"
    page = manual.page(api)
    assert re.findall(r'<[^>]*(?:src|href)="?([^">]*)', page) == ["openapi.json"]
    assert ("&lt;img src=x&gt;" in page, "://" in page) == (True, False)
    examples = re.findall(r'action="(\w+)">\s*<textarea[^>]*>(.+?)</textarea>', page)
    for route, example in examples[:-1]:  # the last, /verify, awaits a certificate
        assert ask(route, html.unescape(example).encode())[0] == 200
    assert {route for route, _ in examples} == set(schemas.ROUTES)


def through_gate(monkeypatch, body):
    """The messages sent for one request, to a pool that echoes it."""
    door, sent = gate.Gate(LIMITS, lambda _: None), []
    inbox = [{"type": "http.request", "body": body}]

    def echo(*_, streams):
        streams[0].seek(0)
        streams[1].write(streams[0].read())
        (future := Future()).set_result(200)
        return future

    async def receive():
        return inbox.pop() if inbox else await asyncio.Future()

    async def send(message):
        sent.append(message)

    monkeypatch.setattr(door._pool, "submit_named", echo)
    asyncio.run(door.handle("distance", {"type": "http", "headers": []}, receive, send))
    return sent[0]["status"], [message["body"] for message in sent[1:]]


def test_large_bodies_pass_in_pieces_even_with_no_temporary_folder(monkeypatch):
    def fail(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    body = bytes(range(256)) * 3000
    pieces = [body[start : start + PIECE] for start in range(0, len(body), PIECE)]
    assert through_gate(monkeypatch, body) == (200, pieces)
    monkeypatch.setattr(tempfile, "TemporaryFile", fail)
    status, (reply,) = through_gate(monkeypatch, body)
    assert (status, b"No space left" in reply) == (503, True)
    monkeypatch.setattr(tempfile, "gettempdir", fail)
    assert through_gate(monkeypatch, body) == (200, pieces)


def send_off(client, body, *, short_by=0):
    data, caller = (
        json.dumps(body).encode(),
        socket.create_connection(("127.0.0.1", client.base_url.port), 60),
    )
    head = "POST /distance HTTP/1.1\r\nHost: here\r\nContent-Type: application/json\r\n"
    caller.sendall(f"{head}Content-Length: {len(data) + short_by}\r\n\r\n".encode() + data)
    return caller


def reply_to(caller):
    with caller, caller.makefile("rb") as stream:
        head, body = stream.read().split(b"\r\n\r\n")
    return int(head.split()[1]), json.loads(body)


def test_clients_that_leave_and_then_a_stop_signal():
    options = "--workers", "1", "--queue", "2", "--time-limit", "1000", "--drain", "1"
    with serving(*options) as client:
        callers = [
            send_off(client, HARD),
            send_off(client, HARD),
            send_off(client, EASY, short_by=1),
        ]
        wait_for(client.server.children)
        (worker,) = client.server.children()
        assert "queue is full" in client.post("/distance", json=EASY).text
        for caller in reversed(callers):
            caller.close()
        wait_for(lambda: not worker.is_running())
        assert client.post("/distance", json=EASY).json()["distance"] == 2

        brief = send_off(client, EASY, short_by=1)
        stalled = send_off(client, EASY, short_by=1)
        assert client.get("/health").status_code == 200
        client.server.terminate()
        wait_for(lambda: client.get("/health").json()["status"] == "stopping")
        brief.sendall(b" ")
        assert client.post("/distance", json=EASY).json() == {"error": gate.STOPPING}
        assert reply_to(brief)[1]["distance"] == 2
        assert reply_to(stalled) == (503, {"error": gate.STOPPING})
        assert client.log.read() == ""


@pytest.mark.slow
@pytest.mark.parametrize("signals", [[signal.SIGTERM], [signal.SIGINT, signal.SIGINT]])
def test_running_and_waiting_queries_get_a_503_at_a_stop(signals):
    with serving("--workers", "1", "--drain", "1" if len(signals) == 1 else "1000") as client:
        callers = [send_off(client, HARD) for _ in range(3)]
        wait_for(client.server.children)
        (worker,) = client.server.children()
        client.server.send_signal(signals[0])
        wait_for(lambda: client.get("/health").status_code == 503)
        for number in signals[1:]:
            client.server.send_signal(number)
        assert list(map(reply_to, callers)) == [(503, {"error": gate.STOPPING})] * 3
        assert "Traceback" not in client.log.read()
        assert not worker.is_running()


@pytest.mark.slow
def test_a_lower_limit_of_the_system_is_kept_with_a_warning():
    command = ["sh", "-c", f'ulimit -v 2000000 && exec {shlex.join(COMMAND)} "$@"', "sh"]
    with serving(command=command) as client:
        assert client.post("/distance", json=EASY).json()["distance"] == 2
        assert "allows a worker 1953 MB" in client.log.readline()


def test_health_fails_while_no_worker_can_start_and_then_recovers(monkeypatch):
    async def verdicts():
        health = gate.Health(2048, lambda _: None)
        with monkeypatch.context() as patch:
            patch.setattr("sys.executable", "/no/such/python")
            health.start()
            first = await health.fault()
        while await health.fault():
            await asyncio.sleep(0.02)
        return first

    monkeypatch.setattr("posetdist.service.health._SHORTEST_PAUSE", 0.01)
    assert "could not be started" in asyncio.run(asyncio.wait_for(verdicts(), 60))
