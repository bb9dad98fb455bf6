"""Against a real server on loopback."""

import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest
from helpers import DATA, random_dag, rows, slow, wait_for
from servers import serving

from posetdist.service.web import exposure_warning

EASY = {"a": "a->b<-c", "b": "a--b--c"}
HARD = {key: str(random_dag(random.Random(key), 70, 0.5)) for key in "ab"} | {"path": False}


@pytest.fixture(scope="module")
def client():
    with serving("--time-limit", "2", "--max-body", "1") as client:
        yield client


def test_each_route(client):
    assert client.get("/health").json()["status"] == "ok"
    assert "POST /score" in client.get("/docs").text == client.get("/redoc").text
    answer = client.post("/distance", json=EASY | {"class": "cpdag", "proof": True}).json()
    assert (answer["distance"], answer["class"], len(answer["path"])) == (2, "cpdag", 3)
    assert client.post("/verify", json=answer["certificate"]).json()["verified"]
    answer["certificate"]["claim"]["lower"] = 4
    assert client.post("/verify", json=answer).json()["verified"] is False
    assert client.post("/validate", json={"graph": "a->b"}).json()["valid"] is False
    assert client.post("/compare", json={"a": "a;b", "b": ["a -- b"]}).json()["cover"]
    assert (
        client.post("/certify", json={"property": "graded", "n": 3, "class": "mpdag"}).json()[
            "holds"
        ]
        is False
    )


def test_scores(client):
    body = {"truth": "a -> b", "estimates": {"none": "a; b", "bad": "a -- b"}, "class": "dag"}
    none, bad = client.post("/score", json=body | {"aid": True, "proof": True}).json()["rows"]
    assert (none["missed"], none["sid"], set(bad)) == (1, 1, {"id", "error"})
    assert client.post("/verify", json=none["discoveries_certificate"]).json()["verified"]


def test_pags_and_latents(client):
    pair = {"a": "a -> b <- L -> c <- d", "b": "a o-> b <-o c; d", "class": "pag"}
    answer = client.post("/distance", json=pair | {"latent": ["L"], "proof": True}).json()
    assert (answer["measure"], answer["distance"]) == ("pseudo", 1)
    assert client.post("/verify", json=answer).json()["verified"]
    own = pair | {"latent_a": ["L"], "vertices": list("abcd")}
    assert client.post("/compare", json=own).json()["relation"] == "above"
    assert client.post("/validate", json={"graph": pair["b"], "class": "pag"}).json()["valid"]
    for wrong in ({"class": "cpdag"}, {"class": "dag", "b": "a; b", "latent": ["L"]}):
        refusal = client.post("/distance", json=pair | wrong)
        assert refusal.status_code == 422
        assert '"class": "pag"' in refusal.json()["error"]


def test_a_request_cannot_name_a_file(client, tmp_path):
    path = str(DATA / "files" / "reference.txt")
    assert "Mek" not in client.post("/distance", json={"a": path, "b": path}).text
    proof = client.post("/distance", json=EASY | {"proof": True}).text
    (tmp_path / "proof.json").write_text(proof)
    for body in (str(tmp_path / "proof.json"), {"certificate": str(tmp_path / "proof.json")}):
        assert client.post("/verify", json=body).status_code == 422


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b'{"a": "a->b->a", "b": "a"}', 422),
        (b'{"a": "\\ud800", "b": "a"}', 422),
        (b'{"a": "a", "b": "a", "time_limit": NaN}', 422),
        (b'{"a": "a", "b": "a", "clas": "dag"}', 422),
        (b"{", 422),
        (b"[" * 100_000, 400),
        (b" " * (1 << 21), 413),
    ],
    ids=range(7),
)
def test_bad_requests_get_a_clear_4xx(client, body, status):
    reply = client.post("/distance", content=body, headers={"content-type": "application/json"})
    assert (reply.status_code, bool(reply.json()["error"])) == (status, True)


@pytest.mark.parametrize("requests", [200, slow(1000)])
def test_eight_clients_at_once(client, requests):
    def is_right(number):
        row = rows("random13")[number % 200]
        reply = client.post(
            "/distance", json={key: row[key] for key in ("a", "b", "vertices", "class")}
        )
        return reply.status_code == 200 and reply.json()["distance"] == row["distance"]

    with ThreadPoolExecutor(8) as clients:
        assert all(clients.map(is_right, range(requests)))


def test_the_server_caps_the_time_of_a_query(client):
    answer = client.post("/distance", json=HARD | {"time_limit": 1e6}).json()
    assert (answer["distance"], answer["stopped"]) == (None, "time")


def test_hard_queries_a_full_queue_and_dead_workers():
    with serving("--workers", "2", "--queue", "0") as client, ThreadPoolExecutor(2) as callers:
        first = callers.submit(client.post, "/distance", json=HARD)
        wait_for(lambda: len(client.server.children()) == 1)
        assert client.post("/distance", json=EASY).json()["distance"] == 2
        assert not first.done()

        def insist():
            while "queue" in (reply := client.post("/distance", json=HARD)).text:
                pass
            return reply

        second = callers.submit(insist)
        wait_for(lambda: client.post("/distance", json=EASY).status_code == 503)
        assert client.get("/health").status_code == 200
        while not (first.done() and second.done()):
            for worker in client.server.children():
                with suppress(psutil.NoSuchProcess):
                    worker.kill()
        assert [call.result().status_code for call in (first, second)] == [503, 503]
        wait_for(lambda: client.post("/distance", json=EASY).status_code == 200)


def test_the_memory_cap_fails_one_query_only():
    crowd = " ".join(f"v{i}" for i in range(1100)), " ".join(f"w{i}" for i in range(4000))
    with serving("--memory-limit", "256") as client:
        graph = f"dag {{ {{{crowd[0]}}} -> {{{crowd[1]}}} }}"
        assert client.post("/validate", json={"graph": graph}).status_code == 503
        assert client.post("/distance", json=EASY).json()["distance"] == 2


@pytest.mark.parametrize("number", ["time_limit", "threshold", "threshold_a"])
def test_false_is_not_taken_for_zero(client, number):
    reply = client.post("/distance", json=EASY | {number: False})
    assert reply.status_code == 422
    assert "not true or false" in reply.json()["error"]


def test_other_addresses_get_a_warning():
    assert "no authentication" in exposure_warning("0.0.0.0")
    assert exposure_warning("127.0.0.1") is exposure_warning("::1") is None


# A request that allows itself next to no time may get the 503 that the manual promises.
SCHEMATHESIS = """
import schemathesis.checks, schemathesis.cli

@schemathesis.check
def no_server_error_given_time(context, response, case):
    asked = case.body.get("time_limit") if isinstance(case.body, dict) else None
    is_hurried = type(asked) in (int, float) and asked < 0.1
    if not (is_hurried and response.status_code == 503 and "time ran out" in response.text):
        schemathesis.checks.not_a_server_error(context, response, case)

schemathesis.cli.schemathesis()
"""


@pytest.mark.parametrize(
    ("phases", "examples"), [("fuzzing", 5), slow("examples,coverage,fuzzing,stateful", 25)]
)
def test_schemathesis_finds_no_server_error(client, tmp_path, phases, examples):
    checks = "no_server_error_given_time,response_schema_conformance,status_code_conformance"
    arguments = [
        "run",
        f"{client.base_url}/openapi.json",
        "--checks",
        checks,
        "--max-examples",
        str(examples),
        "--phases",
        phases,
        "--seed",
        "1",
    ]
    done = subprocess.run(
        [sys.executable, "-c", SCHEMATHESIS, *arguments],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout
