"""`verify` for a folder of certificates, and for the tables that name them."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any

from posetdist.api.results.verification import VERDICTS, Verification, outside_words
from posetdist.api.tables.sheet import one_line
from posetdist.errors import Error, ReadError
from posetdist.formats import decoding
from posetdist.graphs.text import counted
from posetdist.service.running.chunks import Task
from posetdist.service.running.runner import Failed, Runner, Work
from posetdist.service.verifying import certified
from posetdist.service.verifying.certified import Certified
from posetdist.service.verifying.confirming import Confirmation, Failure
from posetdist.service.verifying.rows import CLAIMS
from posetdist.service.verifying.table_files import paths_in, read_tables
from posetdist.spelling import option


def _names(folder: str, tables: Sequence[str]) -> list[str]:
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        raise ReadError(f"{folder} cannot be read ({error.strerror}); check the path") from None
    others = set(map(os.path.realpath, tables))
    names = [
        name
        for name in names
        if name.lower().endswith((".json", ".json.gz"))
        and not name.startswith(".")
        and os.path.realpath(os.path.join(folder, name)) not in others
    ]
    if not names:
        raise ReadError(
            f"{folder} holds no certificate; give the folder that {option('proof_dir')} wrote"
        )
    return names


def _text(folder: str, name: str) -> str:
    path = os.path.realpath(os.path.join(folder, name))
    if os.path.dirname(path) != os.path.realpath(folder) or not os.path.isfile(path):
        raise ReadError("it is no plain file of this folder; put the certificate itself there")
    return decoding.decode(decoding.read_bytes(path)).text


def _check_all(
    folder: str, names: list[str], settings: dict[str, Any], options: dict[str, Any]
) -> dict[str, Certified]:
    """The texts are sent, since the workers of a cluster may not see the folder."""
    found: dict[str, Certified] = {}

    def tasks() -> Iterator[Task]:
        for name in names:
            try:
                yield {"name": name, "text": _text(folder, name)}
            except Error as error:
                found[name] = {"verified": False, "reason": str(error)}

    def show(_: str) -> None:
        if options["progress"]:
            options["progress"](f"{len(found):,} of {counted(len(names), 'certificate')}")

    work = Work(f"{certified.__name__}:start", settings, "certificate")
    with closing(Runner(options["jobs"], options["scheduler"])) as runner:
        results = runner.results(
            work, tasks(), count=len(names), here=certified.start, progress=show
        )
        with closing(results):
            for done in results:
                for task, reply in done:
                    lost = isinstance(reply, Failed)
                    found[task["name"]] = (
                        {"verified": None, "reason": reply.message} if lost else reply
                    )
    return {name: found[name] for name in names}


def verify_folder(folder: str, checking: dict[str, Any], options: dict[str, Any]) -> Verification:
    """`checking` has the options of each certificate's check."""
    paths = paths_in(options["table"])
    tables = read_tables(paths)
    if checking["checker"] is not None:
        checking = checking | {"checker": os.fspath(checking["checker"])}
    settings = {"checking": checking, "numbers": CLAIMS if tables else ()}
    found = _check_all(folder, _names(folder, paths), settings, options)
    tally = Counter(x["verified"] for x in found.values())
    counts = {"certificates": len(found)} | {word: tally[x] for x, word in VERDICTS.items()}
    failures = [
        Failure(name, x["verified"], x["reason"]) for name, x in found.items() if not x["verified"]
    ]
    statement = f"{tally[True]:,} of {counted(len(found), 'certificate')} verified"
    statement += "".join(f", {tally[x]:,} {VERDICTS[x]}" for x in (False, None) if tally[x])
    checked, uncovered = [], None
    if tables:
        confirmed = Confirmation(tables, found)
        statement += f"; {confirmed.statement()}"
        counts |= confirmed.counts
        failures += confirmed.failures
        checked, uncovered = confirmed.remarks(), confirmed.uncovered
    failures.sort(key=lambda failure: failure.verdict is None)
    listed = [
        {"where": one_line(where), "verdict": VERDICTS[verdict], "reason": one_line(reason)}
        for where, verdict, reason in failures
    ]
    verified = failures[0].verdict if failures else True
    reason = f"{listed[0]['where']}: {listed[0]['reason']}" if listed else None
    result = Verification(verified, None, statement, reason, checked, [])
    result.counts, result.failures, result.uncovered = counts, listed, uncovered
    if seen := [x["outside"] for x in found.values() if x.get("outside")]:
        result.outside = seen[0] | {key: sum(x[key] for x in seen) for key in ("proofs", "steps")}
        checked.append(outside_words(result.outside))
    return result
