"""Records what the installed posetdist offers and writes: `python recording.py FOLDER`.

The surface is a list of facts, one on each line, so that "only adds" means "is a superset".
"""

import inspect
import io
import json
import pickle
import re
import subprocess
import sys
import tempfile
import urllib.request
from contextlib import chdir
from pathlib import Path

import click
import numpy
from click.testing import CliRunner

import posetdist
from posetdist.cli.main import cli

A, B, CYCLE = "a -> b <- c", "a -- b -- c", "a -> b -> c -> a"
GRAPH = 'a -> b <- c; c -- "d é"; lone'
CIRCLES = "a o-> b <-o c; d o-o e; b -> f"
WRITERS = "native matrix pcalg causal-learn gadjid tetrad dot dagitty graphml"
STUDY = "z -> x; z -> y; x -> y"
PAIRS = [
    {"id": "text", "a": A, "b": "a -- b\nb -- c\n"},
    {"id": 2, "a": [["a", "b"]], "b": ["b -> a"], "vertices": ["a", "b", "c"], "class": "dag"},
    {"id": "quoted", "a": '"é 1" -> x', "b": '"é 1"; x', "class": "mpdag"},
    {"id": "invalid", "a": CYCLE, "b": A},
]
INPUTS = {
    "a.txt": "a -> b\nc -> b\n",
    "b.txt": "# a chain\na -- b -- c\n",
    "c.txt": "a -- b\nc\n",
    "a.dot": "digraph { a -> b; c -> b }\n",
    "pairs.jsonl": "".join(json.dumps(pair) + "\n" for pair in PAIRS),
    "mixed.jsonl": json.dumps(PAIRS[0])
    + "\n"
    + json.dumps({"id": "dot", "a": "digraph { a -> b; c -> b }", "b": B})
    + "\n",
}
_SOURCES = {
    "pairs": ["pairs.jsonl"],
    "truth": ["--truth", "a.txt", "b.txt", "c.txt"],
    "all-pairs": ["--all-pairs", "a.txt", "b.txt", B],
}
BATCHES = {
    f"{name}.{ending}": [*arguments, *more]
    for name, arguments in _SOURCES.items()
    for ending, more in (("jsonl", ["--proof-dir", "proofs"]), ("csv", []))
} | {"mixed.jsonl": ["mixed.jsonl"], "mixed.csv": ["--truth", "b.txt", "a.txt", "a.dot"]}
COMMANDS = [
    ["demo"],
    ["distance", A, B, "--proof", "proof.json"],
    ["distance", A, B, "--at-most", "1"],
    ["distance", A, B, "--at-most", "2"],
    ["distance", CYCLE, B],
    ["distance", A, B, "--no-such-flag"],
    ["verify", "proof.json"],
    ["validate", A],
    ["validate", CYCLE],
    ["compare", A, B],
    ["neighbors", A],
    ["neighbors", A, "--radius", "1"],
    ["encode", "validity", "-n", "2"],
    ["certify", "graded", "-n", "3"],
    ["certify", "graded", "-n", "3", "-c", "mpdag"],
    ["certify", "graded", "-n", "5", "--method", "sat", "--time-limit", "0"],
    ["certify", "table", "-n", "2"],
    ["search", "d <= shd1", "--max-n", "3"],
    ["search", "d >= 0", "--max-n", "2"],
    ["census", "-n", "2"],
    ["repair", CYCLE],
    ["draw", A, "-o", "picture.dot"],
    ["batch", "--all-pairs", A, B, "--jobs", "1"],
    ["adjust", STUDY, "--treatment", "x", "--outcome", "y"],
    ["score", A, B, CYCLE, "--jobs", "1"],
    ["score", A, CYCLE, "--repair", "--jobs", "1"],
    ["distance", A, "a o-o b o-o c", "--class", "pag"],
    ["distance", "l -> a; l -> b", "a; b", "--class", "pag", "--latent", "l"],
    ["study", "runs.csv", "--by", "method", "--jobs", "1"],
    ["consensus", A, A, B, "--jobs", "1"],
]
# Choices that the package checks itself, and so are not listed with their flags.
_CLASSES = "cpdag mpdag dag admg ug polytree-cpdag polytree-mpdag pag"
_PROPERTIES = "least greatest meet-semilattice join-semilattice lower-semimodular upper-semimodular"
_MATRIX = ",a,b\na,0,0\nb,0,0"
_JSON = '{"directed": true, "nodes": [{"id": "a"}], "links": []}'
_SAMPLES = {
    "text": A,
    "csv": _MATRIX,
    "arcs": "from,to\na,b",
    "edgelist": "a b\nb c",
    "gml": 'graph [ directed 1 node [ id 0 label "a" ] ]',
    "node-link": _JSON,
    "json": _JSON,
    "bnlearn": "[a][b|a]",
    "bif": "variable a { type discrete [ 2 ] { y, n }; }\nprobability ( a ) { table 0.5, 0.5; }",
}
COMMANDS += [["validate", "a; b", "--class", name] for name in _CLASSES.split()]
COMMANDS += [["certify", name, "-n", "2"] for name in _PROPERTIES.split()]
COMMANDS += [["convert", A, "--to", name] for name in WRITERS.split()]
COMMANDS += [["convert", text, "--format", name] for name, text in _SAMPLES.items()]
COMMANDS += [["convert", "empty.npy", "--format", "npy"]]


def run(*arguments, stdin=None):
    return CliRunner().invoke(cli, arguments, input=stdin)


def run_batch(name, *more):
    """In a folder that holds the inputs."""
    return run("batch", *BATCHES[name], "-o", f"rows-{name}", "--jobs", "1", *more)


def graph_batch(output):
    graphs = [posetdist.Graph.parse(text) for text in (A, B, "a -- b; c")]
    return posetdist.batch(graphs, output, all_pairs=True, jobs=1)


def results():
    return {
        "adjust": posetdist.adjust(STUDY, "x", "y"),
        "batch": posetdist.batch([A, B], all_pairs=True, jobs=1),
        "census": posetdist.census(2),
        "certify": posetdist.certify("graded", 3, graph_class="mpdag"),
        "certify-table": posetdist.certify("table", 2),
        "compare": posetdist.compare(A, B),
        "consensus": posetdist.consensus([A, A, B], jobs=1),
        "convert": posetdist.convert(A, to="dot"),
        "distance": posetdist.distance(A, B, proof=True),
        "distance-dag": posetdist.distance("a -> b", "b -> a", graph_class="dag"),
        "distance-mpdag": posetdist.distance(A, B, graph_class="mpdag"),
        "distance-pag": posetdist.distance(A, "a o-o b o-o c", graph_class="pag", proof=True),
        "draw": posetdist.draw(A),
        "encode": posetdist.encode("validity", n=2),
        "neighbors": posetdist.neighbors(A),
        "repair": posetdist.repair(CYCLE),
        "score": posetdist.score(A, {"chain": B, "cycle": CYCLE}, jobs=1),
        "search": posetdist.search("d <= shd1", 3),
        "study": posetdist.study([{"truth": A, "estimate": B}], jobs=1),
        "validate": posetdist.validate(A),
        "verify": posetdist.verify(posetdist.validate(A, proof=True).certificate),
    }


def _parameters(name, function):
    parameters = inspect.signature(function).parameters.values()
    needed = [p.name for p in parameters if p.default is p.empty and "VAR" not in p.kind.name]
    yield f"{name} needs {needed}"
    for place, p in enumerate(parameters):
        default = "" if p.default is p.empty else f" = {p.default!r}"
        if p.kind is not p.KEYWORD_ONLY:
            yield f"{name} takes {p.name} at place {place} ({p.kind.name})"
        yield f"{name} takes {p.name}{default}"


def _members(name, thing):
    for member in dir(thing):
        shown = member in ("_repr_svg_", "_repr_pretty_")
        if (member.startswith("_") and not shown) or hasattr(BaseException, member):
            continue
        yield f"{name} has {member}"
        if inspect.ismethod(value := getattr(thing, member)) and not shown:
            yield from _parameters(f"{name}.{member}", value)


def _keys(value, path=""):
    if isinstance(value, dict):
        for key, entry in value.items():
            yield f"{path}.{key}"
            if key != "certificate":  # its layout has a version of its own
                yield from _keys(entry, f"{path}.{key}")
    elif isinstance(value, list):
        for entry in value:
            yield from _keys(entry, f"{path}[]")


def python_facts(found):
    for name in posetdist.__all__:
        thing = getattr(posetdist, name)
        yield f"posetdist has {name}"
        if inspect.isfunction(thing):
            yield from _parameters(name, thing)
        elif inspect.isclass(thing) and issubclass(thing, BaseException):
            yield from (f"{name} is a {base.__name__}" for base in thing.__mro__[1:])
    yield from _parameters("Graph", posetdist.Graph)
    yield from _members("Graph", posetdist.Graph.parse(A))
    yield from _parameters("Interrupted", posetdist.Interrupted)
    yield from _members("Interrupted", posetdist.Interrupted(found["distance"]))
    for name, result in found.items():
        yield from _members(f"result of {name}", result)
        yield from (f"result of {name} has key {key}" for key in _keys(result.to_json()))


def _flags(name, command, context):
    parameters = command.get_params(context)
    yield f"{name} needs {[p.opts[-1] for p in parameters if _is_needed_option(p)]}"
    arguments = [p for p in parameters if isinstance(p, click.Argument)]
    for place, p in enumerate(arguments):
        yield f"{name} argument {place} takes {p.nargs}, required: {p.required}"
    for p in parameters:
        labels = [f"argument {arguments.index(p)}"] if p in arguments else p.opts + p.secondary_opts
        for label in labels:
            if p not in arguments:
                yield f"{name} {label} takes {0 if p.is_flag else p.nargs}"
                if p.multiple:
                    yield f"{name} {label} may be repeated"
                if type(p.default) in (str, int, float):
                    yield f"{name} {label} is by default {p.default}"
            yield from (f"{name} {label} may be {c}" for c in getattr(p.type, "choices", ()))


def _is_needed_option(parameter):
    return isinstance(parameter, click.Option) and parameter.required


class _FailingInput(io.BytesIO):
    def __init__(self, failure):
        super().__init__()
        self.failure = failure

    def read(self, size=-1):
        if size:
            raise self.failure
        return b""


def command_facts():
    context = click.Context(cli, **cli.context_settings)
    yield from _flags("posetdist", cli, context)
    for name in cli.list_commands(context):
        yield from _flags(f"posetdist {name}", cli.get_command(context, name), context)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        numpy.save("empty.npy", numpy.zeros((3, 3)))
        Path("runs.csv").write_text(f"method,truth,estimate\npc,{A},{B}\n")
        for arguments in COMMANDS:
            done = run(*arguments, *["--json"] * (arguments != ["demo"]))
            yield f"{arguments} exits {done.exit_code}"
            if done.stdout.startswith("{"):
                yield from (f"{arguments} prints {key}" for key in _keys(json.loads(done.stdout)))
        run("score", A, B, "-o", "scores.csv", "--jobs", "1")
        header = Path("scores.csv").read_text(encoding="utf-8-sig").splitlines()[0]
        yield from (f"a score table has the column {name}" for name in header.split(","))
    for failure in (KeyboardInterrupt, ZeroDivisionError):
        status = run("validate", "-", stdin=_FailingInput(failure)).exit_code
        yield f"a command that meets {failure.__name__} exits {status}"


def _openapi():
    command = [sys.executable, "-m", "posetdist", "serve"]
    with subprocess.Popen([*command, "--port", "0"], stderr=subprocess.PIPE, text=True) as server:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+", server.stderr.readline()).group()
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with opener.open(f"{url}/openapi.json", timeout=120) as reply:
                return json.load(reply)
        finally:
            server.terminate()


def http_facts():
    api = _openapi()

    def resolved(schema):
        return api["components"]["schemas"].get(schema.get("$ref", "").split("/")[-1], schema)

    def body(message):
        return resolved(message.get("content", {}).get("application/json", {}).get("schema", {}))

    for path, methods in api["paths"].items():
        for method, operation in methods.items():
            route, request = f"{method.upper()} {path}", body(operation.get("requestBody", {}))
            yield f"{route} needs {sorted(request.get('required', []))}"
            for key, field in request.get("properties", {}).items():
                yield f"{route} takes {key} = {field.get('default')!r}"
                for option in map(resolved, field.get("anyOf", [field])):
                    yield f"{route} takes {key} as {option.get('type')}"
                    yield from (f"{route} {key} may be {c}" for c in option.get("enum", ()))
            for status, reply in operation["responses"].items():
                yield f"{route} may answer {status}"
                for key in body(reply).get("properties", ()):
                    yield f"{route} answers {status} with {key}"


def _write_pickles(folder, things):
    folder.mkdir()
    for name, thing in things.items():
        try:
            data = pickle.dumps(thing)
            pickle.loads(data)
        except (pickle.PicklingError, AttributeError, TypeError, RecursionError) as error:
            print(f"{name} cannot be pickled: {error}")
            continue
        (folder / f"{name}.pickle").write_bytes(data)
        if hasattr(thing, "to_json"):
            (folder / f"{name}.json").write_text(json.dumps(thing.to_json()) + "\n")


def record(folder):
    folder.mkdir()  # a recording is never written over
    found = results()
    surface = {"python": python_facts(found), "commands": command_facts(), "http": http_facts()}
    for name, facts in surface.items():
        (folder / f"{name}.txt").write_text("".join(f"{fact}\n" for fact in sorted(set(facts))))
    (folder / "graphs").mkdir()
    for name in WRITERS.split():
        done = run("convert", GRAPH, "--to", name, "-o", str(folder / "graphs" / f"{name}.txt"))
        assert done.exit_code == 0, done.output
    (folder / "circles").mkdir()
    for name in ("native", "tetrad", "dot", "pcalg-pag"):
        done = run("convert", CIRCLES, "--to", name, "-o", str(folder / "circles" / f"{name}.txt"))
        assert done.exit_code == 0, done.output
    _write_pickles(folder / "pickles", found | {"graph": posetdist.Graph.parse(GRAPH)})
    (folder / "batches").mkdir()
    with chdir(folder / "batches"):
        for name, text in INPUTS.items():
            Path(name).write_text(text)
        for name in BATCHES:
            assert run_batch(name).exit_code == 0
        assert not graph_batch("rows-graphs.jsonl").errors


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
