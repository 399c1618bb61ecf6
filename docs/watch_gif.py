"""Film the README's animation from the page that `machinesim watch` writes. It needs Chromium."""

import io
import shutil
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

import machinesim

_FRAME_MS, _LAST_FRAME_MS = 100, 3000
_SLOW_FRAMES, _SLOW_S = 36, 0.05  # the first requests, slowly enough to see the platter turn
_FAST_FRAMES = 54


def film(file: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 940, "height": 1000}, reduced_motion="reduce")
        page.set_content(machinesim.watch().html)
        page.wait_for_selector("#controls:enabled")
        page.add_style_tag(content=".sentence { display: none }")  # they would go by too quickly to read
        end_s = page.evaluate("player.end") / 1e9
        slow = np.linspace(0.02, 0.02 + _SLOW_S, _SLOW_FRAMES)
        frames = []
        for time_s in (*slow, *np.linspace(0.3, end_s + 1e-6, _FAST_FRAMES)):
            page.evaluate("time => player.jump(Math.min(time, player.end))", time_s * 1e9)
            frames.append(Image.open(io.BytesIO(page.locator("#sides").screenshot())).convert("RGB"))
    every_colour = Image.fromarray(np.vstack([np.asarray(frame) for frame in frames[::6]]))
    colours = every_colour.quantize(256, Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=colours, dither=Image.Dither.NONE) for frame in frames)
    first.save(
        file, save_all=True, append_images=rest, loop=0, duration=[_FRAME_MS] * len(rest) + [_LAST_FRAME_MS]
    )
