"""The what-if page, driven in a real browser."""

import re
import subprocess
import sys
from http.client import HTTPConnection

import pytest
from openpyxl import Workbook

import calltide as ct

pytest.importorskip("marimo")
pytestmark = pytest.mark.slow

CALLS, AGENTS = [40, 62, 95, 70], [6, 9, 12, 9]
MARKUP = "<img src=x onerror=alert(1)> **bold** $x$"


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    command = [sys.executable, "-m", "calltide", "explore", "--no-browser"]
    folder = tmp_path_factory.mktemp("explore")
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        finally:
            server.kill()


@pytest.fixture
def page(address, browser):
    elsewhere = []
    with browser.new_context() as context:
        context.route(
            lambda url: url.startswith("http") and not url.startswith(address),
            lambda route: (elsewhere.append(route.request.url), route.abort()),
        )
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.goto(address)
        page.locator("[data-single-days]").wait_for()
        yield page
    assert elsewhere == []


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Open a file").click()
    chooser.value.set_files(path)


def download(page, label, path):
    with page.expect_download() as started:
        page.get_by_text(label).click()
    started.value.save_as(path)
    return path


def shows(page, day):
    level = ct.solve(day).totals["service_level"]
    page.locator("[data-reading]", has_text=f"{level:.1%} of callers").wait_for()


def test_upload_change_staff_validate_and_download(page, tmp_path):
    book = Workbook()
    book.active.append(["start", "calls", "agents", "aht_seconds", "patience", MARKUP])
    for row in zip(["09:00", "09:30", "10:00", "10:30"], CALLS, AGENTS, strict=True):
        book.active.append([*row, 180, 240, "x"])
    book.save(file := tmp_path / f"{MARKUP}.xlsx")
    day = ct.Scenario("30min", CALLS, AGENTS, 180, 240)

    upload(page, file)
    shows(page, day)
    assert MARKUP in page.locator("[data-name]").inner_text()
    assert page.locator("img[src=x]").count() == 0

    agents = page.locator("[data-agents] input").first
    assert agents.input_value() == "12"  # of the busiest block
    agents.fill("8")
    agents.press("Enter")
    shows(page, day.replace(agents=[6, 9, 8, 9]))
    edited = ct.read_scenario(download(page, "Plan (xlsx)", tmp_path / "edited.xlsx"))
    assert edited.agents.tolist() == [6, 9, 8, 9]

    page.get_by_role("button", name="Staff", exact=True).click()
    page.get_by_text("Staffed: every block").wait_for()
    plan = ct.staff(day).scenario
    shows(page, plan)
    for label, name in (("Plan (xlsx)", "plan.xlsx"), ("Scenario (toml)", "scenario.toml")):
        back = ct.read_scenario(download(page, label, tmp_path / name))
        assert back.replace(name="", start=None) == plan

    page.get_by_role("button", name="Validate").click()
    page.get_by_text("Validated: the exact day").wait_for()
    report = download(page, "Report (html)", tmp_path / "report.html").read_text("utf-8")
    assert "agree" in report
    assert "<img src=x" not in report

    page.locator("[data-knob=volume]").get_by_role("slider").press("ArrowRight")
    shows(page, plan.replace(calls=plan.calls * 1.01))
    page.get_by_text("Validated").wait_for(state="detached")

    page.get_by_role("button", name="Start again").click()
    shows(page, day)


def test_a_refusal_comes_with_its_choices(page, tmp_path):
    rows = [
        f"{t},{q},{n},180,6" for q, n in (("Sales", 40), ("Help", 55)) for t in ("9:00", "9:30")
    ]
    (file := tmp_path / "two.csv").write_text("\n".join(["start,queue,calls,aht_s,agents", *rows]))
    upload(page, file)
    page.locator("[data-message]", has_text="Sales").wait_for()
    assert page.locator("[data-reading]").count() == 0
    page.get_by_label("Queue").select_option("Help")
    shows(page, ct.Scenario("30min", [55, 55], 6, 180))


def test_another_site_cannot_use_the_page(address):
    host = address.split("/")[2]
    for origin, status in ((f"http://{host}", 200), ("http://another.example", 403)):
        connection = HTTPConnection(host)
        connection.request("GET", "/", headers={"Origin": origin})
        assert connection.getresponse().status == status
        connection.close()
