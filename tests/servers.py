"""A real server on loopback, for the tests that need one."""

import re
import subprocess
from contextlib import contextmanager

import httpx
import psutil
from helpers import COMMAND


@contextmanager
def serving(*options, command=COMMAND):
    process = subprocess.Popen(
        [*command, "serve", "--port", "0", *options], stderr=subprocess.PIPE, text=True
    )
    try:
        url = re.search(r"http://127\.0\.0\.1:\d+", process.stderr.readline()).group()
        with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
            client.server, client.log = psutil.Process(process.pid), process.stderr
            client.get("/health")  # it waits for the trial worker, which then is gone
            yield client
    finally:
        process.terminate()
        process.wait()
