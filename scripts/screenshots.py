"""Remake the pictures in docs/images from the running app: ``python -m scripts.screenshots``."""

import io
import tempfile
from pathlib import Path

from PIL import Image

from tests.browser.workbench import Workbench, add_user, chromium
from tests.processes import ROOT, Install

IMAGES = ROOT / "docs" / "images"


def keep(bench, name):
    bench.page.wait_for_load_state("networkidle")
    bench.page.wait_for_function("() => [...document.images].every((image) => image.complete)")
    bench.page.locator(".toasts").evaluate("toasts => toasts.replaceChildren()")
    bench.page.mouse.move(0, 0)
    picture = Image.open(io.BytesIO(bench.page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MEDIANCUT).save(IMAGES / f"{name}.png", optimize=True)


def main():
    with tempfile.TemporaryDirectory() as folder, Install(Path(folder)) as install, chromium() as browser:
        install.serve()
        add_user(install, "analyst", "analyst")
        bench = Workbench(browser, install.url).sign_in("analyst").copy_example("Commercial auto")
        keep(bench, "summary")

        bench.page.get_by_role("grid").get_by_role("link", name="Trucks, tractors and trailers: liability").click()
        keep(bench, "coverage")
        bench.tab("Judgments")
        bench.page.get_by_role("table").wait_for()
        keep(bench, "checklist")

        bench.inspect("indication.ttt-liability/total/weighted_ratio")
        bench.panel.get_by_text("Rests on").wait_for()
        keep(bench, "explain")

        bench.inspect("trend.ttt-otc-severity-500/selected/annual_change")
        bench.panel.get_by_role("button", name="8-point fit").click()
        bench.panel.get_by_text("If you save this").wait_for()
        keep(bench, "preview")


if __name__ == "__main__":
    main()
