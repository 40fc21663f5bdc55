"""How soon a step is on screen: the player, against a Streamlit button and `st.plotly_chart`.

    python -m benchmarks.step

Both show the same marks in the same three views, inside Streamlit. The clock runs in the page,
from a click on "Next step" until the browser has painted the first frame that holds the new step.
A frame is blank if it lacks the marks or the axes.
"""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import Browser, Page

from tests.browser.driving import (
    launched_browser,
    script_command,
    served,
    wait_for_player,
    wait_for_step,
    watched_page,
)

HERE = Path(__file__).parent
WARM_UP, CLICKS = 5, 35

# The pause before a click varies, so that clicks fall evenly between two of the screen's frames.
TIMED_STEPS = """async ([plain, clicks]) => {
    const find = (selector) => document.querySelector(selector);
    const step = () => plain ? find(".gtitle")?.textContent : find("[data-step]").dataset.step;
    const whole = () => find(".xtick") && find(plain ? ".scatterlayer path" : ".ipm-marks path");
    const frame = () => new Promise(requestAnimationFrame);
    const painted = () => new Promise((resolve) => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = resolve;
        port2.postMessage(0);
    });
    const times = [];
    let blanks = 0;
    for (let i = 0; i < clicks; i++) {
        await new Promise((resolve) => setTimeout(resolve, 100 + ((7 * i) % 17)));
        const [before, start] = [step(), performance.now()];
        find(plain ? ".stButton button" : '[aria-label="Next step"]').click();
        do {
            await frame();
            if (!whole()) blanks++;
        } while (!whole() || [before, undefined].includes(step()));
        await painted();
        times.push(performance.now() - start);
    }
    return [times, blanks];
}"""


@dataclass(frozen=True)
class Timing:
    median: float  # milliseconds
    slow: float  # the ninth decile
    blanks: int


def timed(page: Page, label: str, *, plain: bool = False) -> Timing:
    page.evaluate(TIMED_STEPS, [plain, WARM_UP])
    times, blanks = page.evaluate(TIMED_STEPS, [plain, CLICKS])
    timing = Timing(median(times), quantiles(times, n=10)[-1], blanks)
    print(f"{label:<36}{timing.median:>10.1f}{timing.slow:>12.1f}{blanks:>14}", flush=True)
    return timing


def plain_timing(browser: Browser, steps: int = 50) -> Timing:
    with served(script_command(HERE / "plain_app.py")) as url:
        page, _ = watched_page(browser)
        with page:
            page.goto(f"{url}/?steps={steps}")
            page.locator(".gtitle").wait_for()
            return timed(page, f"button and plotly_chart, {steps} steps", plain=True)


def player_timing(browser: Browser, url: str, steps: int, *, follow: bool = False) -> Timing:
    """Timed at the end of the run, where the trails are longest."""
    page, _ = watched_page(browser)
    with page:
        page.goto(f"{url}/?steps={steps}")
        player = wait_for_player(page)
        if follow:
            player.get_by_role("button", name="Follow").click()
        first = steps - WARM_UP - CLICKS
        player.get_by_label("Step", exact=True).fill(str(first))
        wait_for_step(player, first)
        return timed(page, f"player, {steps} steps" + ", follow zoom" * follow)


def main() -> None:
    print(f"{'':<36}{'median ms':>10}{'9th decile':>12}{'blank frames':>14}")
    with launched_browser() as browser:
        plain = plain_timing(browser)
        with served(script_command(HERE / "player_app.py")) as url:
            short = player_timing(browser, url, 50)
            following = player_timing(browser, url, 50, follow=True)
            long = player_timing(browser, url, 5000)
    print(f"\na step is drawn {plain.median / short.median:.1f} times sooner (target: 10)")
    print(f"with the follow zoom, {plain.median / following.median:.1f} times sooner")
    print(f"a step of 5,000 takes {long.median / short.median:.2f} times as long as one of 50")


if __name__ == "__main__":
    main()
