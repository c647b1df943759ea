"""The lessons as plain pages: their index, and the copies that `learn --export` writes."""

from contextlib import ExitStack
from html import escape
from importlib import import_module
from importlib.resources import files
from pathlib import Path

from ... import lessons, reports
from ...files.writing.atomic import check_writable, replacing
from ...lessons import LESSONS, Lesson
from ...model.progress import progress_bar

_STYLE = ".paragraph { display: block; margin: .6rem 0 } a { color: var(--accent) }"
_STILL = (
    "This copy shows the starting values. To move the sliders, run <code>calltide learn</code>."
)


def index_page(address: str) -> str:
    """The list of lessons. `address` makes a link from a lesson's name, as in "{}.html"."""
    entries = "".join(
        f'<h2><a href="{address.format(name)}">{number}. {escape(title)}</a></h2>'
        f"<p>{escape(question)}</p>"
        for number, (name, title, question) in enumerate(LESSONS, 1)
    )
    lead = "Each takes about fifteen minutes: a question, a picture to play with, and exercises."
    return _page("Lessons", f'<h1>Lessons</h1><p class="subtitle">{lead}</p>{entries}')


def export_lessons(folder: Path) -> list[Path]:
    """Write the index and each lesson, none of them before all have run. Returns their paths."""
    paths = [folder / f"{name}.html" for name in ("index", *(lesson.name for lesson in LESSONS))]
    for path in paths:
        check_writable(path)
    pages = [index_page("{}.html")]
    with progress_bar("Running the lessons", len(LESSONS), True) as advance:
        for lesson in LESSONS:
            pages.append(_lesson_page(lesson))
            advance(1)
    with ExitStack() as stack:
        for path, page in zip(paths, pages, strict=True):
            stack.enter_context(replacing(path)).write_text(page, "utf-8")
    return paths


def _lesson_page(lesson: Lesson) -> str:
    """marimo's own export would fetch its scripts from the network, so the outputs are joined."""
    outputs, _ = import_module(f".{lesson.name}", lessons.__name__).app.run()
    body = "".join(f"<section>{output.text}</section>" for output in outputs if output is not None)
    return _page(lesson.title, f'<p class="note">{_STILL}</p>{body}')


def _page(title: str, body: str) -> str:
    css = files(reports).joinpath("page.css").read_text("utf-8")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>calltide: {escape(title)}</title>'
        f"<style>{css}{_STYLE}</style></head>\n"
        f'<body><p class="brand">calltide</p><main>{body}</main></body></html>\n'
    )
