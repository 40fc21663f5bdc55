import nbformat
import pytest
from nbclient import NotebookClient

from tests.browser.driving import PLAYER, ROOT, wait_for_step


@pytest.fixture(scope="module")
def outputs():
    notebook = nbformat.read(ROOT / "examples" / "your_own_method.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, startup_timeout=300).execute()
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def test_the_students_method_solves_the_problem_and_keeps_its_promise(outputs):
    printed = "".join(output.get("text", "") for output in outputs)
    status, objective = printed.split()[:2]
    assert (status, float(objective)) == ("optimal", pytest.approx(18))
    assert "the gap quarters" in printed
    assert "gap ratio" not in printed


@pytest.mark.browser
def test_each_picture_plays(outputs, new_page):
    pictures = [output.data["text/html"] for output in outputs if "data" in output]
    assert len(pictures) == 3
    page = new_page()
    page.set_content(pictures[-1])
    player = page.frame_locator("iframe").locator(f"{PLAYER}[data-step]")
    player.press("Home")
    player.press("ArrowRight")
    wait_for_step(player, 1)
    assert "wary: gap" in player.inner_text()
