"""Takes the picture of the app. From the root of a clone: python -m docs.drawings.app"""

import io
from pathlib import Path

from PIL import Image

from benchmarks.app import laptop_page, running_app, wait_until_done


def wait_for(page, selector, text):
    page.locator(selector, has_text=text).first.wait_for()
    wait_until_done(page)


if __name__ == "__main__":
    with running_app() as address, laptop_page() as page:
        page.goto(address)
        wait_until_done(page)
        page.get_by_role("button", name="Keep for comparison").click()
        wait_for(page, ".design", "Disc spring")
        page.locator('[data-field="spring.size"] input').first.fill("B50")
        page.get_by_role("option", name="B50").click()
        wait_for(page, ".curve", "at 1.05 mm")
        page.locator('[data-field="spring.thickness"] input').fill("1.8")
        wait_for(page, ".sketch", "thickness 1.8 mm")
        picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(
        Path(__file__).with_suffix(".png"), optimize=True
    )
