import os
import shlex
import shutil
from dataclasses import replace

import pandas as pd
import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from ipog_mvmo import load_results
from ipog_mvmo.paper.audit import Audit
from ipog_mvmo.reporting.html import repeat_command

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1300,900"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in [*FLAGS.split(), f"--user-data-dir={tmp_path_factory.mktemp('profile')}"]:
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        chrome.set_network_conditions(offline=True, latency=0, throughput=0)
        yield chrome


@pytest.fixture
def page(browser, outputs, tmp_path):
    """The report, opened offline and far from the files that it was made from."""
    browser.get(shutil.copy(outputs / "report.html", tmp_path / "alone.html").as_uri())
    yield browser
    assert browser.get_log("browser") == []


def find(page, selector):
    return page.find_element(By.CSS_SELECTOR, selector)


def texts(page, selector):
    script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
    return page.execute_script(script, selector)


def test_it_leads_with_the_verdict_and_holds_every_output(page, outputs):
    assert f"**{find(page, 'h1').text}**" in (outputs / "tables/verdict.md").read_text()
    assert len(texts(page, ".opening tbody tr")) == 7
    assert len(texts(page, "details")) == len(list(outputs.glob("tables/*.csv")))
    widths = page.execute_script("return [...document.images].map(image => image.naturalWidth)")
    assert len(widths) == len(list(outputs.glob("figures/*.png")))
    assert min(widths) > 800
    outside = texts(page, "[src]:not([src^='data:']), [href]:not([href^='#'], [href^='data:'])")
    assert outside == ["doi:10.3390/pr11020465"]
    for link in page.find_elements(By.CSS_SELECTOR, "a[href^='#']"):
        assert texts(page, link.get_dom_attribute("href"))


def test_a_tile_opens_to_its_runs_and_their_commands(page, outputs):
    find(page, "#agreement-map .tile.missed").click()
    runs = pd.read_csv(outputs / "runs.csv")
    runs = runs.query("suite == 'cec2013' and algorithm == 'ipog-mvmo' and function == 9")
    assert find(page, "#runs-title").text == "IPOG-MVMO on F9, D = 10 (cec2013)"
    assert list(map(float, texts(page, "#runs td:nth-child(2)"))) == runs["error"].tolist()
    assert texts(page, "#runs .command") == [
        f"ipog-mvmo run --algorithm ipog-mvmo --function 9 --dim 10 --seed {seed}"
        for seed in range(1, 13)
    ]
    find(page, "#runs button").send_keys(Keys.ESCAPE)
    assert not find(page, "#runs").is_displayed()


def test_a_link_unfolds_its_table_whose_cells_open_too(page):
    assert not find(page, "#audit_rows table").is_displayed()
    page.get(page.current_url + "#audit_rows")
    assert find(page, "#audit_rows table").is_displayed()
    page.get(page.current_url.replace("audit_rows", "outcomes"))
    find(page, "#outcomes tbody tr:last-child button").send_keys(Keys.ENTER)
    assert "--suite cec2013-origin" in find(page, "#runs .command").text


def test_labels_stay_text_and_imported_runs_have_no_command(page):
    label = r"<b>x</b> 5% $\y$ a|b & #1"
    assert label in texts(page, "#extended_errors td")
    assert "x" not in texts(page, "b")
    find(page, "#extended_errors tbody tr:nth-child(8) button").send_keys(Keys.ENTER)
    assert find(page, "#runs-title").text.startswith(label)
    find(page, "#runs button").click()
    find(page, "#extended_errors tbody tr:nth-child(9) button").send_keys(Keys.ENTER)
    assert texts(page, "#runs td:last-child") == ["Imported: run elsewhere"] * 12


def test_a_command_survives_the_shell(make_results):
    results = load_results(make_results({"entries": ["-a; $b"]}))
    analysis = Audit(replace(results, config_file="my config.yaml"))
    words = shlex.split(repeat_command(analysis, "cec2013", "-a; $b", 1, 10))
    assert words[2:5] == ["--config", "my config.yaml", "--algorithm=-a; $b"]
