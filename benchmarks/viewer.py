"""Times the viewer on 300 routers and 100,000 events, or with --picture draws the README's."""

import argparse
import shutil
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

import reconverge as rc

SCRUB = """async () => {
  const times = [], scrub = document.getElementById("scrub");
  for (let i = 0; i < 200; i++) {
    const start = performance.now();
    scrub.value = (i * 7919) % 100000;
    scrub.dispatchEvent(new Event("input"));
    await new Promise(requestAnimationFrame);
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b);
}"""


def load(page: Page, file: Path, moment: str = "") -> float:
    page.goto("about:blank")
    start = time.perf_counter()
    page.goto(f"{file.as_uri()}#{moment}")
    page.wait_for_selector("body[data-ready]")
    return time.perf_counter() - start


def measure(page: Page, file: Path) -> None:
    events = [
        {"do": verb, "router": f"AS{300 - index}", "prefix": f"10.{index}.0.0/16"}
        for verb in ("announce", "withdraw")
        for index in range(27)
    ]
    result = rc.run({"topology": {"generator": "internet", "n": 300}, "events": events})
    count = sum(it.updates + it.best_changes + it.session_changes for it in result.phases)
    result.write_html(file)
    opening = sorted(load(page, file, "prefix=10.13.0.0/16") for _ in range(3))[1]
    frames = page.evaluate(SCRUB)
    print(f"{count:,} events, {file.stat().st_size / 1e6:.1f} MB. {page.inner_text('#notice')}")
    print(f"It opens in {opening:.2f} s (median of 3); the target is 2 s")
    print(f"A jump on the timeline takes {frames[100]:.0f} ms (median), {frames[190]:.0f} ms (95%)")


def draw(page: Page, file: Path, picture: Path) -> None:
    result = rc.run("transient-loop")
    result.write_html(file)
    loop = result.loops[0]
    load(page, file, f"t={loop.start_s + 0.005}&router={loop.routers[0]}")
    page.screenshot(path=picture)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", type=Path, metavar="F.png")
    picture = parser.parse_args().picture
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_context(viewport={"width": 1280, "height": 680}).new_page()
        if picture:
            draw(page, Path(folder, "page.html"), picture)
        else:
            measure(page, Path(folder, "page.html"))


if __name__ == "__main__":
    main()
