"""Install the project into a new environment outside the checkout, and smoke-test it there.

python packaging/check_install.py wheel    from a wheel of the working tree
python packaging/check_install.py git      with pip install git+file://..., which takes the last commit
"""

from __future__ import annotations

import os
import subprocess
import sys
import venv
from pathlib import Path
from tempfile import TemporaryDirectory

from smoke_test import smoke_test

ROOT = Path(__file__).resolve().parents[1]


def check(source: str) -> None:
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        venv.create(folder / "venv", with_pip=True)
        programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")

        def pip(*arguments: str | Path) -> None:
            subprocess.run(
                [programs / "python", "-m", "pip", "-q", "--disable-pip-version-check", *arguments], check=True
            )

        if source == "wheel":
            pip("wheel", "--no-deps", "--wheel-dir", folder, ROOT)
        pip("install", "--no-compile", next(folder.glob("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}")
        smoke_test(programs)


if __name__ == "__main__":
    if sys.argv[1:] not in (["wheel"], ["git"]):
        sys.exit(__doc__)
    check(sys.argv[1])
