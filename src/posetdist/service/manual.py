"""The page at /docs, made from the OpenAPI schema. It loads nothing from anywhere else."""

import json
from base64 import b64encode
from collections.abc import Iterator
from hashlib import sha256
from html import escape
from typing import Any

Schema = dict[str, Any]
_STYLE = """
:root { color-scheme: light dark }
body { font: 16px/1.45 system-ui, sans-serif; max-width: 60em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; width: 100% }
th, td { border-bottom: 1px solid #8885; padding: .2em .6em; text-align: left; vertical-align: top }
textarea { width: 100%; box-sizing: border-box }
pre { white-space: pre-wrap; overflow-wrap: anywhere }
summary { cursor: pointer }
"""
_SCRIPT = """
for (const form of document.forms) form.onsubmit = async event => {
  event.preventDefault();
  const shown = form.querySelector("pre"), body = form.querySelector("textarea")?.value;
  const headers = {"Content-Type": "application/json"};
  shown.textContent = "Waiting...";
  try {
    const reply = await fetch(form.action, {method: form.method, headers, body});
    shown.textContent = reply.status + " " + JSON.stringify(await reply.json(), null, 2);
  } catch (error) {
    shown.textContent = "No reply: " + error;
  }
};
"""


def _digest(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"


POLICY = (
    f"default-src 'none'; connect-src 'self'; "
    f"style-src {_digest(_STYLE)}; script-src {_digest(_SCRIPT)}"
)


def _resolved(schema: Schema, api: Schema) -> Schema:
    named: Schema = api["components"]["schemas"].get(schema.get("$ref", "").split("/")[-1], {})
    return named | schema


def _kind(schema: Schema, api: Schema) -> str:
    schema = _resolved(schema, api)
    if "anyOf" in schema:
        return " or ".join(_kind(option, api) for option in schema["anyOf"])
    if "enum" in schema:
        return " or ".join(map(json.dumps, schema["enum"]))
    if "items" in schema:
        pair = schema.get("minItems") == schema.get("maxItems") == 2
        return f"{'pair' if pair else 'list'} of ({_kind(schema['items'], api)})"
    if "properties" in schema:
        return f"object with {', '.join(schema['properties'])}"
    return str(schema.get("type", "anything"))


def _body(message: Schema, api: Schema) -> Schema:
    return _resolved(message["content"]["application/json"]["schema"], api)


def _table(header: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    lines = [
        "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
        for tag, row in [("th", header), *(("td", row) for row in rows)]
    ]
    return f"<table><tr>{'</tr><tr>'.join(lines)}</tr></table>" if rows else ""


def _keys(schema: Schema, api: Schema, *, of_request: bool) -> str:
    rows: list[tuple[str, ...]] = []
    for key, field in schema.get("properties", {}).items():
        needed = key in schema.get("required", ())
        default = "required" if needed else json.dumps(field.get("default"))
        kind, meaning = _kind(field, api), field.get("description", "")
        rows.append((key, kind, default, meaning) if of_request else (key, kind, meaning))
    header = ("key", "type", "default", "meaning") if of_request else ("key", "type", "meaning")
    return f"<p>{escape(schema.get('description', ''))}</p>{_table(header, rows)}"


def _example(schema: Schema) -> str:
    fields = {key: schema["properties"][key] for key in schema.get("required", ())}
    return json.dumps({k: (f.get("examples") or f["enum"])[0] for k, f in fields.items()})


def _section(method: str, path: str, operation: Schema, api: Schema) -> Iterator[str]:
    yield f"<h2>{escape(f'{method.upper()} {path}')}</h2>"
    yield f"<p>{escape(operation.get('description', ''))}</p>"
    box, replies = "", operation["responses"]
    if "requestBody" in operation:
        request = _body(operation["requestBody"], api)
        yield f"<details><summary>Request</summary>{_keys(request, api, of_request=True)}</details>"
        box = f'<textarea rows="3" aria-label="body">{escape(_example(request))}</textarea>'
    yield "<details><summary>Reply</summary>"
    yield _keys(_body(replies["200"], api), api, of_request=False)
    failures = [(code, reply["description"]) for code, reply in replies.items() if code != "200"]
    yield _table(("status", 'with {"error": "..."}'), list(failures)) + "</details>"
    yield f'<form method="{escape(method)}" action="{escape(path.lstrip("/"))}">'
    yield f"{box}<button>Send</button><pre></pre></form>"


def page(api: Schema) -> str:
    title = escape(f"{api['info']['title']} {api['info']['version']}")
    sections = "\n".join(
        line
        for path, methods in api["paths"].items()
        for method, operation in methods.items()
        for line in _section(method, path, operation, api)
    )
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>'
        f'<meta name="viewport" content="width=device-width"><style>{_STYLE}</style>'
        f"<h1>{title}</h1><p>{escape(api['info']['summary'])} "
        f'The schema is <a href="openapi.json">openapi.json</a>.</p>\n'
        f"{sections}<script>{_SCRIPT}</script></html>"
    )
