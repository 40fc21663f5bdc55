"""Start or test ipmviz from a checkout, with nothing but Python 3.11 or later installed.

    python3 run.py               open the app
    python3 run.py test [...]    run the tests; further words go to pytest
    python3 run.py check         run ruff, mypy and import-linter
    python3 run.py solve ...     or any other ipmviz command

The first run makes an environment in .venv (or in $IPMVIZ_ENV) and installs the project there.
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("IPMVIZ_ENV") or ROOT / ".venv")
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")
OLDEST_PYTHON = (3, 11)
CHECKS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])


def set_up(extra: str) -> None:
    """Install the project, unless this pyproject.toml is already installed from this folder."""
    recipe = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed{extra}"
    if stamp.exists() and stamp.read_text() == recipe:
        return
    print(f"Setting up {ENVIRONMENT}; this takes a minute, once.", file=sys.stderr)
    if not any(PROGRAMS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--editable", f".{extra}"]
    subprocess.run(install, cwd=ROOT, check=True, stdout=sys.stderr)
    stamp.write_text(recipe)


def main(words: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("ipmviz needs Python {}.{} or later.".format(*OLDEST_PYTHON))
    command = words[0] if words else "app"
    set_up("[dev]" if command in ("test", "check") else "")
    if command == "check":
        runs = ([str(PROGRAMS / tool), *options] for tool, *options in CHECKS)
        return max(abs(subprocess.call(run, cwd=ROOT)) for run in runs)
    if command == "test":
        workers = f"--numprocesses={min(os.cpu_count() or 1, 4)}"
        pytest = [PYTHON, "-m", "pytest", workers, "--dist=loadfile", *words[1:]]
        return subprocess.call(pytest, cwd=ROOT)
    app = [PYTHON, "-m", "ipmviz", *words]
    if os.name != "nt":
        os.execv(PYTHON, app)  # so that a signal reaches the app itself
    return subprocess.call(app)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except subprocess.CalledProcessError as error:
        sys.exit(f"The set-up failed (exit code {error.returncode}); the cause is printed above.")
    except KeyboardInterrupt:
        sys.exit(130)
