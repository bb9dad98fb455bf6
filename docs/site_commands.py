"""The tables of options.md, made from the declarations that also make the flags and the routes."""

import inspect
import re

import click

import posetdist
from posetdist.cli.main import COMMANDS, cli
from posetdist.options.declaration import offered_to
from posetdist.options.shared import SideOptions, SidesOptions
from posetdist.service.schemas import ROUTES

READING = offered_to(SideOptions, "command")
ONE_SIDED = offered_to(SidesOptions, "command")
LINK = "[reading options](#reading-options)"


def _text(words):
    """Plain words as one line of Markdown. What stands in backticks is code already."""
    parts = " ".join(words.split()).split("`")
    parts[::2] = [re.sub(r"[*_|[\]]", r"\\\g<0>", x).replace("<", "&lt;") for x in parts[::2]]
    return "`".join(parts)


def _codes(names):
    return ", ".join(f"`{name}`" for name in names)


def _table(headings, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, ["---"] * len(headings), *rows])


def _flags(command):
    return [p for p in command.params if isinstance(p, click.Option) and not p.hidden]


def _flag_table(name, flags, context):
    function = getattr(posetdist, name, None)
    keywords = inspect.signature(function).parameters if inspect.isfunction(function) else ()
    rows = []
    for flag in flags:
        spelling, words = flag.get_help_record(context)
        keyword = f"`{flag.name}`" if flag.name in keywords else ""
        rows.append([f"`{spelling}`", keyword, _text(words)])
    return _table(["option", "in Python", "effect"], rows)


def _command(name):
    # Click keeps the first help option that it makes, and only the parent knows of -h.
    parent = click.Context(cli, **cli.context_settings)
    command = cli.get_command(parent, name)
    return command, click.Context(command, parent, name, **command.context_settings)


def _reading_sentence(names, spell):
    """Which of the shared options are among these names, if any are."""
    taken = [name for name in READING if name in names]
    if not taken:
        return ""
    lacking = _codes(spell(name) for name in READING if name not in names)
    sides = " They have forms for one graph alone." if ONE_SIDED.keys() & names else ""
    return f"It takes the {LINK}{f' except {lacking}' if lacking else ''}.{sides}"


def _section(name):
    command, context = _command(name)
    flags = _flags(command)
    own = [flag for flag in flags if flag.name not in READING | ONE_SIDED]
    paragraphs = inspect.cleandoc(command.help).replace("\b", "").split("\n\n")
    examples = re.findall(r"(?m)^ +(posetdist .*)", command.epilog or "")
    parts = [
        f"### {name}",
        f"`posetdist {name} {' '.join(command.collect_usage_pieces(context))}`",
        *map(_text, paragraphs),
        "\n".join(["```sh", *examples, "```"]) if examples else "",
        _flag_table(name, own, context) if own else "",
        _reading_sentence({flag.name for flag in flags}, lambda x: "--" + x.replace("_", "-")),
        f"In Python it is [`{name}`](api.md#posetdist.{name})."
        if name in posetdist.__all__
        else "",
    ]
    return "\n\n".join(filter(None, parts))


def _reading_options():
    command, context = _command("distance")
    return _flag_table("distance", [x for x in _flags(command) if x.name in READING], context)


def _commands():
    rows = [[f"[`{name}`](#{name})", _text(_command(name)[0].short_help)] for name in COMMANDS]
    return "\n\n".join([_table(["command", "purpose"], rows), *map(_section, COMMANDS)])


def _routes():
    rows = []
    for name, route in ROUTES.items():
        fields = route.request.model_fields if route.request else {}
        required = [key for key, field in fields.items() if field.is_required()]
        optional = [
            field.alias or key
            for key, field in fields.items()
            if key not in required and key not in READING | ONE_SIDED
        ]
        purpose = f"{_text(route.purpose)} {_reading_sentence(fields.keys(), str)}"
        rows.append([f"`POST /{name}`", purpose, _codes(required), _codes(optional)])
    return _table(["route", "purpose", "required keys", "optional keys"], rows)


def filled(page):
    """The page, with a table or section in place of each line such as `<!-- routes -->`."""
    makers = {"commands": _commands, "reading options": _reading_options, "routes": _routes}
    return re.sub(rf"(?m)^<!-- ({'|'.join(makers)}) -->$", lambda line: makers[line[1]](), page)
