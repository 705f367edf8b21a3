"""Gather the licences of everything in the bundle."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import sysconfig
from importlib.metadata import Distribution, distribution
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)


def gather_licences(target: Path) -> None:
    shutil.copytree(ROOT / "packaging" / "bundle" / "licences", target)
    _copy(ROOT / "LICENSE", target / "SCND Desk" / "LICENSE.txt")
    for notice in (ROOT / "scnd_desk").rglob("NOTICE.txt"):
        _copy(notice, target / "SCND Desk" / f"{notice.relative_to(ROOT).parts[1]} data.txt")
    homes = (sysconfig.get_path("stdlib"), sys.base_prefix)
    for licence in filter(Path.exists, (Path(home, "LICENSE.txt") for home in homes)):
        _copy(licence, target / "Python" / "LICENSE.txt")
    lines = [f"Python {sys.version.split()[0]}"]
    for package in [*_dependencies("scnd-desk").values(), distribution("pyinstaller")]:
        lines.append(f"{package.name} {package.version}")
        for file in package.files or []:
            if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search(str(file)):
                _copy(Path(file.locate()), target.joinpath(package.name, *file.parts[1:]))
    with (target / "README.txt").open("a", encoding="utf-8") as readme:
        readme.writelines(f"    {line}\n" for line in sorted(lines, key=str.lower))


def gather_system_licences(libraries: Path, target: Path) -> None:
    """Add those of the Linux libraries that the bundle took from the system, where Debian's tools can tell."""
    if shutil.which("dpkg-query"):
        patterns = [f"*/lib/*/{path.name}" for path in libraries.glob("lib*.so*") if not path.is_symlink()]
        owners = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, text=True).stdout
        for package in {line.partition(":")[0] for line in owners.splitlines()}:
            if (licence := Path("/usr/share/doc", package, "copyright")).exists():
                _copy(licence, target / "System libraries" / f"{package}.txt")


def _dependencies(name: str) -> dict[str, Distribution]:
    found: dict[str, Distribution] = {}
    for requirement in map(Requirement, distribution(name).requires or []):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            package = distribution(requirement.name)
            found |= {package.name: package} | _dependencies(requirement.name)
    return found


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
