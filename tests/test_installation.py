"""The wheel is whole: installed away from the checkout, `ipmviz` opens the app."""

import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.browser.driving import ROOT, served, wait_for_player


@pytest.mark.browser
@pytest.mark.skipif(os.name == "nt", reason="uses a POSIX shell to leave the checkout")
def test_the_installed_wheel_opens_the_app_and_the_course(tmp_path, new_page):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    home = tmp_path / "environment"
    venv.create(home, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin" / "python"]
    subprocess.run([*pip, "install", "--no-deps", "--no-index", wheel], check=True)
    # The dependencies are borrowed from this environment; its link to the checkout is not.
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(home)}))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    command = ["sh", "-c", 'cd "$0" && exec "$@"', str(tmp_path), str(home / "bin" / "ipmviz")]
    with served([*command, "--port", "{port}", "--no-browser"]) as address:
        page = new_page()
        for path in ("", "/course"):
            page.goto(address + path)
            assert int(wait_for_player(page).get_attribute("data-steps")) >= 1
        page.close()
