"""MkDocs hooks: the README is the site's index, files linked outside docs/ come along, and the
tables of options are filled in.
"""

import os
import re
from pathlib import Path

from mkdocs.structure.files import File
from site_commands import filled

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
README = ROOT / "README.md"
_TARGET = re.compile(r"(?<=\]\()(?!\w+:)[^)#\s]+")


def _place(path):
    """Where a file of the repository stands in the site."""
    if path == README:
        return "index.md"
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    return f"repository/{path.relative_to(ROOT).as_posix()}"


def on_files(files, config):
    waiting = [README, *DOCS.glob("*.md")]
    seen = set(waiting)

    def relinked(page):
        def follow(match):
            target = (page.parent / match[0]).resolve()
            if not (target.is_file() and target.is_relative_to(ROOT)):
                return match[0]  # which strict mode then reports
            if target not in seen and not target.is_relative_to(DOCS):
                seen.add(target)
                waiting.append(target)
            return Path(os.path.relpath(_place(target), Path(_place(page)).parent)).as_posix()

        return _TARGET.sub(follow, filled(page.read_text(encoding="utf-8")))

    while waiting:
        path = waiting.pop()
        if old := files.get_file_from_path(_place(path)):
            files.remove(old)
        content = relinked(path) if path.suffix == ".md" else path.read_bytes()
        files.append(File.generated(config, _place(path), content=content))
    return files
