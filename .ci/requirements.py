"""Print what posetdist and the named extras need, so that pip installs it without the core."""

import sys
import tomllib
from pathlib import Path

PROJECT = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]


def needs(extra: str) -> list[str]:
    found = []
    for requirement in PROJECT["optional-dependencies"][extra]:
        if requirement.startswith("posetdist["):
            for name in requirement.removeprefix("posetdist[").removesuffix("]").split(","):
                found += needs(name.strip())
        else:
            found.append(requirement)
    return found


print(
    *PROJECT["dependencies"], *(need for extra in sys.argv[1:] for need in needs(extra)), sep="\n"
)
