"""Settings that all threads share: the warning filters, and matplotlib's style and fonts.

A block that changes one puts back what it found, which is right only if such blocks never overlap.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

# Held to change the settings, and also for work that must not see another thread's changes.
SETTINGS_LOCK = threading.RLock()


@contextmanager
def ignoring_warnings(category: type[Warning] = Warning, message: str = "") -> Iterator[None]:
    with SETTINGS_LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", message, category)
        yield
