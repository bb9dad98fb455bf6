"""How a server on loopback stands the largest bad bodies that it admits."""

import re
import subprocess
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

from benchmarks.common import COMMAND, shown, table, timed

_LARGEST = 8 << 20
_CLIENTS = 64  # nearly all that the default queue and workers admit
_SECONDS = 5


def _filled(start: bytes, item: bytes, end: bytes) -> bytes:
    """Items up to the size limit. If they hold %07d, they are numbered."""
    room = _LARGEST - len(start) - len(end)
    if b"%" in item:
        items = [item % i for i in range(room // (len(item % 0) + 1))]
        return start + b",".join(items) + end
    return start + (item + b",") * (room // (len(item) + 1) - 1) + item + end


def _bodies() -> list[tuple[str, str, bytes]]:
    return [
        ("distance", "numbers for edges", _filled(b'{"b":"a","a":[', b"1", b"]}")),
        ("distance", "unknown keys", _filled(b"{", b'"%07d":0', b"}")),
        ("compare", "empty lists for edges", _filled(b'{"b":"a","a":[', b"[]", b"]}")),
        (
            "validate",
            "numbers for new names",
            _filled(b'{"graph":"a","rename":{', b'"%07d":0', b"}}"),
        ),
        ("score", "numbers for estimates", _filled(b'{"truth":"a","estimates":[', b"1", b"]}")),
        ("certify", "JSON cut short", _filled(b'{"n":[', b"1", b"")),
        ("certify", "nothing but [", b"[" * _LARGEST),
        ("verify", "numbers for a claim", _filled(b'{"claim":[', b"1", b"]}")),
    ]


def _status(port: int, route: str, body: bytes | None = None) -> int:
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        headers = {"Content-Type": "application/json"}
        connection.request("POST" if body else "GET", f"/{route}", body, headers)
        reply = connection.getresponse()
        reply.read()
        return reply.status
    finally:
        connection.close()


def bad_bodies() -> None:
    import psutil

    bodies = _bodies()
    command = [*COMMAND, "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr
            port = int(re.findall(r"127\.0\.0\.1:(\d+)", server.stderr.readline())[0])
            assert _status(port, "health") == 200
            parent, end = psutil.Process(server.pid), time.monotonic() + _SECONDS

            def insist(client: int) -> Counter[int]:
                route, _, body = bodies[client % len(bodies)]
                statuses = Counter[int]()
                while not statuses or time.monotonic() < end:
                    statuses[_status(port, route, body)] += 1
                return statuses

            checks, memory = [], 0
            with ThreadPoolExecutor(_CLIENTS) as clients:
                calls = [clients.submit(insist, client) for client in range(_CLIENTS)]
                while not all(call.done() for call in calls):
                    checks.append(timed(_status, port, "health"))
                    memory = max(memory, parent.memory_info().rss)
                    time.sleep(0.02)
        finally:
            server.terminate()
    counts = [
        sum((c.result() for c in calls[i :: len(bodies)]), Counter[int]())
        for i in range(len(bodies))
    ]
    table(
        f"{_CLIENTS} clients that send bad bodies of {_LARGEST >> 20} MB for {_SECONDS} s",
        ("route", "body", "replies"),
        (
            (f"/{route}", name, ", ".join(f"{n} with {status}" for status, n in count.items()))
            for (route, name, _), count in zip(bodies, counts, strict=True)
        ),
    )
    waits, well = sorted(wait for wait, _ in checks), sum(status == 200 for _, status in checks)
    table(
        "/health until the last of them is answered",
        ("checks", "with 200", "median", "slowest", "the parent's largest resident memory"),
        [(len(waits), well, shown(waits[len(waits) // 2]), shown(waits[-1]), f"{memory >> 20} MB")],
    )
