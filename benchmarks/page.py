"""The time from Compose to the first sound on the page, for its example lyric; and the page's picture.

python benchmarks/page.py [--runs 5] [--screenshot docs/images/page.png]
"""

import argparse
import io
import re
import shutil
import subprocess
import sys
import time
from statistics import median

import psutil
from PIL import Image
from playwright.sync_api import sync_playwright

LAPTOP = {"width": 1280, "height": 720}


def processor_seconds(processes):
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def first_sound(page, server_id, seed):
    """Seconds until the player starts: by the clock, of the server's processor time, and of the browser's."""
    server = psutil.Process(server_id)
    browser = [child for child in psutil.Process().children(recursive=True) if "chrom" in child.name()]

    def clocks():
        return time.perf_counter(), processor_seconds([server]), processor_seconds(browser)

    page.get_by_label("Seed").evaluate("(field, seed) => field.value = seed", seed)  # it may be folded away
    page.evaluate("() => { window.started = new Promise(go => player.addEventListener('playing', go)) }")
    before = clocks()
    page.get_by_role("button", name="Compose").click()
    page.evaluate("Promise.race([started, new Promise((_, fail) => setTimeout(fail, 120000, 'no sound'))])")
    return [after - start for start, after in zip(before, clocks(), strict=True)]


def screenshot(page, path):
    """The takes on the page, with the second line picked and its third word being sung."""
    line = page.locator(".line").nth(1)
    line.click()
    page.get_by_role("button", name="Play from here").click()
    pause_on = """word => new Promise(done => new MutationObserver(() => done(player.pause()))
        .observe(word, {attributeFilter: ['class']}))"""
    line.locator(".word").nth(2).evaluate(pause_on)
    page.evaluate("scrollTo(0, 0)")
    Image.open(io.BytesIO(page.screenshot())).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(
        path
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--screenshot")
    arguments = parser.parse_args()
    command = [sys.executable, "-m", "songglm_hf", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as driver:
        try:
            address = re.search(r"http://\S+", server.stdout.readline())[0]
            browser, runs = driver.chromium.launch(executable_path=shutil.which("chromium")), []
            for seed in range(arguments.runs):
                page = browser.new_page(viewport=LAPTOP)
                page.goto(address, wait_until="networkidle")
                runs.append(first_sound(page, server.pid, seed))
                if arguments.screenshot and not seed:
                    screenshot(page, arguments.screenshot)
                page.close()
        finally:
            server.terminate()
    for name, seconds in zip(("clock", "server", "browser"), zip(*runs, strict=True), strict=True):
        print(f"{name}: median {median(seconds):.2f} s, worst {max(seconds):.2f} s")


if __name__ == "__main__":
    main()
