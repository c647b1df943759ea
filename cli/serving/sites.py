"""What `calltide learn` and `calltide explore` serve, and what each compiles first."""

from importlib.resources import files

import calltide as ct

from ... import explore, lessons
from ...explore import opening
from ...explore.desk import Day
from .lesson_pages import index_page
from .server import serve


def serve_lessons(port: int | None, browser: bool) -> None:
    """The index, and each lesson under its name."""

    def prepare() -> None:
        day = ct.demo_day()
        ct.compare(day).summary  # noqa: B018
        ct.validate(day, replications=2, engine="compiled").summary  # noqa: B018
        ct.solve(day, 0.01, "burak").probabilities  # noqa: B018
        ct.staff(day)
        ct.solve(day.replace(redial=0.3), 1e-3).intervals  # noqa: B018
        center = ct.Center(60, {"a": {"calls": [1]}}, {"b": {"agents": 1, "skills": "a"}}, aht=60)
        ct.solve(center)
        ct.simulate(center, 2, engine="compiled")

    pages = {f"/{name}": files(lessons) / f"{name}.py" for name, _, _ in lessons.LESSONS}
    serve(pages, port, browser, prepare=prepare, index=index_page("{}/"))


def serve_explorer(first: opening.Files, port: int | None, browser: bool) -> None:
    """The what-if page, which starts from these files."""

    def prepare() -> None:
        for error in (0, 0.05):
            day = Day(ct.demo_day().replace(volume_error=error))
            day.expected.totals, day.runs.totals  # noqa: B018

    opening.FIRST = first
    serve({"": files(explore) / "page.py"}, port, browser, prepare=prepare)
