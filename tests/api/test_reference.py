"""Every public name documents all that it takes and holds, with an example that runs."""

import dataclasses
import doctest
import inspect
import re

import pytest
from helpers import ROOT

import posetdist


def _documented():
    """The functions and classes, and each public method under the class that defines it."""
    found = {}
    for name in posetdist.__all__:
        thing = getattr(posetdist, name)
        if inspect.isfunction(thing) or inspect.isclass(thing):
            found[name] = thing
        if inspect.isclass(thing):
            for key, method in inspect.getmembers(thing, inspect.isroutine):
                ours = (getattr(method, "__module__", None) or "").startswith("posetdist")
                if ours and inspect.isfunction(getattr(method, "__func__", method)):
                    found |= {} if key.startswith("_") else {method.__qualname__: method}
    return found


PUBLIC = _documented()
every_name = pytest.mark.parametrize("name", PUBLIC)


def groups(thing, title):
    """The names of each entry in a section of a numpy-style docstring."""
    sections = re.split(r"(?m)^(\w+)\n-{3,}\n", inspect.cleandoc(thing.__doc__))
    body = dict(zip(sections[1::2], sections[2::2], strict=True)).get(title, "")
    heads = re.findall(r"(?m)^(\S.*)\n    \S", body)
    return [[name.strip("* ") for name in head.split(":")[0].split(",")] for head in heads]


def entries(thing, title):
    return {name for group in groups(thing, title) for name in group}


@every_name
def test_all_that_it_takes_and_holds_is_described(name):
    thing = PUBLIC[name]
    if inspect.isroutine(thing) or thing is posetdist.Graph:
        taken = inspect.signature(thing).parameters
        assert entries(thing, "Parameters") == taken.keys() - {"self"}
        for group in groups(thing, "Parameters"):  # the site gives all the first one's type
            assert len({(str(taken[x].annotation), taken[x].default) for x in group}) == 1, group
    if inspect.isclass(thing):
        held = inspect.get_annotations(thing)
        if dataclasses.is_dataclass(thing):
            held = [field.name for field in dataclasses.fields(thing)]
        assert entries(thing, "Attributes") >= {key for key in held if not key.startswith("_")}
        for key, member in vars(thing).items():
            if isinstance(member, property) and not key.startswith("_"):
                assert member.__doc__, key
    elif inspect.signature(thing).return_annotation not in (None, "None"):
        assert entries(thing, "Returns")
    if inspect.isfunction(thing) and "." not in name:
        raised = entries(thing, "Raises")
        assert raised and all(issubclass(getattr(posetdist, x), BaseException) for x in raised)


@every_name
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, 0)
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    failed, tried = runner.run(example, out=report.append)
    assert tried and not failed, "".join(report)


def test_the_reference_lists_every_public_name():
    listed = re.findall(r"(?m)^::: posetdist\.(\w+)$", (ROOT / "docs" / "api.md").read_text())
    assert sorted(listed) == posetdist.__all__
