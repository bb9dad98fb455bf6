"""A real server on loopback, for the tests that need one."""

import re
import subprocess
from contextlib import contextmanager

import httpx
import psutil
from helpers import COMMAND


@contextmanager
def serving(*options):
    process = subprocess.Popen(
        [*COMMAND, "serve", "--port", "0", *options], stderr=subprocess.PIPE, text=True
    )
    try:
        url = re.search(r"http://127\.0\.0\.1:\d+", process.stderr.readline()).group()
        with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
            client.server = psutil.Process(process.pid)
            yield client
    finally:
        process.terminate()
        process.wait()
