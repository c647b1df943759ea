import ast
import re
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from importlib import import_module
from pathlib import Path

import pytest

import calltide as ct
from calltide import lessons
from calltide.cli.serving import options
from calltide.lessons import LESSONS

pytest.importorskip("marimo")

each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.name)


def test_without_marimo_it_says_how_to_install_it(run, monkeypatch):
    monkeypatch.setattr(options, "find_spec", lambda _: None)
    outcome = run("learn")
    assert outcome.status == 2
    assert 'pip install ".[learn]"' in outcome.err


@each_lesson
def test_a_lesson_uses_only_public_names(lesson):
    source = Path(lessons.__file__).with_name(f"{lesson.name}.py").read_text("utf-8")
    imports = (n for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Import | ast.ImportFrom))
    own = {line for line in map(ast.unparse, imports) if "calltide" in line}
    assert own == {"import calltide as ct", "from calltide.lessons import layout"}
    assert set(re.findall(r"\bct\.(\w+)", source)) <= set(ct.__all__)


def test_export_runs_every_lesson_into_a_page_that_needs_no_network(run, tmp_path):
    assert run("learn", "--export", "pages").status == 0
    pages = {path.name: path.read_text("utf-8") for path in (tmp_path / "pages").iterdir()}
    assert len(pages) == len(LESSONS) + 1
    for lesson in LESSONS:
        page = pages[f"{lesson.name}.html"]
        assert lesson.question in page
        assert page.count("<img") >= 2
        assert page.count("<details") == 4
    for page in pages.values():
        assert not re.search("<script|<marimo-", page)
        assert set(re.findall('(?:src|href)="(?!data:)([^"]*)"', page)) <= set(pages)


def test_export_refuses_a_file_in_the_way(run, tmp_path):
    (tmp_path / "taken").write_text("mine")
    outcome = run("learn", "--export", "taken")
    assert (outcome.status, (tmp_path / "taken").read_text()) == (2, "mine")
    assert "not a folder" in outcome.err


def test_a_port_that_is_taken_or_impossible_is_refused(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for port in (taken.getsockname()[1], 70000, -1):
            outcome = run("learn", "--no-browser", "--port", port)
            assert outcome.status == 2
            assert "port" in outcome.err


def shown_with_sliders_at(end, lesson):
    layout = import_module("calltide.lessons.layout")
    real = layout.knobs

    def knobs(**named):
        return real(**{n: knob._replace(start=knob.choices[end]) for n, knob in named.items()})

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(layout, "knobs", knobs)
        outputs, _ = import_module(f"calltide.lessons.{lesson.name}").app.run()
    return "".join(output.text for output in outputs if output is not None)


@pytest.mark.slow
@each_lesson
def test_sliders_go_to_either_end_and_leave_no_trace(lesson):
    with ThreadPoolExecutor(1) as new_session:
        pages = new_session.map(shown_with_sliders_at, (0, -1, 0), [lesson] * 3)
        lowest, highest, lowest_again = pages
    assert (lowest == lowest_again, lowest == highest) == (True, False)
    readings = re.findall("data-reading.*?</div>", lowest + highest, re.DOTALL)
    assert readings
    assert not re.search(r"\b(nan|inf)\b", "".join(readings))


@pytest.fixture(scope="module", params=[signal.SIG_DFL, signal.SIG_IGN], ids=["terminal", "script"])
def address(request, tmp_path_factory):
    """`calltide learn`, running on a free port. Ctrl-C must stop it."""
    command = [sys.executable, "-m", "calltide", "learn", "--no-browser"]
    folder = tmp_path_factory.mktemp("learn")
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, cwd=folder,
        preexec_fn=lambda: signal.signal(signal.SIGINT, request.param),
    ) as server:  # fmt: skip
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
            server.send_signal(signal.SIGINT)
            assert server.wait(60) == 130
        finally:
            server.kill()


@pytest.mark.slow
def test_only_this_computers_own_names_are_served(address):
    for host, status in (("localhost", 200), ("another.example", 400)):
        connection = HTTPConnection(address.split("/")[2])
        connection.request("GET", "/", headers={"Host": host})
        assert connection.getresponse().status == status
        connection.close()


@pytest.mark.slow
def test_a_slider_changes_the_result_in_a_browser(address, browser):
    with browser.new_context() as context:
        context.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.goto(address)
        page.get_by_role("link", name="Uniformization").click()

        def wait_for_weight(weight):
            page.locator("[data-reading]", has_text=f"left out is {weight}").wait_for()
            return page.locator("img[alt^='How often']").get_attribute("src")

        before = wait_for_weight("0.441")  # the chance that Poisson(20) is above 20
        page.locator("[data-knob=ticks]").get_by_role("slider").press("ArrowRight")
        assert wait_for_weight("0.356") != before  # and above 21

        answer = page.get_by_text("It takes 45 ticks")
        assert not answer.is_visible()
        page.get_by_text("Answer", exact=True).first.click()
        assert answer.is_visible()
