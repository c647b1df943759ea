"""The what-if page. Each cell runs again when something that it takes has changed."""

import marimo

app = marimo.App(width="medium", app_title="calltide: what if?")

with app.setup:
    from typing import Any

    import marimo as mo

    from calltide.explore import changes, opening, views
    from calltide.explore.desk import Desk
    from calltide.lessons import layout

    CONFIDENCE = {
        "on average": None,
        "on 80% of days": 0.8,
        "on 90% of days": 0.9,
        "on 95% of days": 0.95,
    }


@app.cell
def uploading() -> tuple[Any]:
    upload = mo.ui.file(multiple=True, label="Open a file")
    mo.hstack([mo.md("# What if?"), upload], align="center", wrap=True)
    return (upload,)


@app.cell
def choosing(upload: Any) -> tuple[Any, Any, Any]:
    _uploads = {file.name: file.contents for file in upload.value}
    files = opening.Files(uploads=_uploads) if _uploads else opening.FIRST
    answers: Any
    answers, set_answers = mo.state(())
    return answers, files, set_answers


@app.cell
def reading(answers: Any, files: opening.Files) -> tuple[opening.Opened]:
    with mo.status.spinner("Reading ..."):
        opened = files.open(answers())
    return (opened,)


@app.cell
def asking(opened: opening.Opened, set_answers: Any) -> tuple[Any]:
    def _control(place: int, question: opening.Question) -> Any:
        shared: dict[str, Any] = {
            "label": question.label,
            "on_change": lambda answer: set_answers(opened.answering(place, answer)),
        }
        if question.choices:
            return mo.ui.dropdown(question.choices, question.answer or None, **shared)
        return mo.ui.text(question.answer, **shared)

    questions = mo.ui.array([_control(*numbered) for numbered in enumerate(opened.questions)])
    mo.vstack([views.heading(opened), *([views.row(questions)] if opened.questions else [])])
    return (questions,)


@app.cell
def starting(opened: opening.Opened) -> tuple[Desk]:
    _day: Any = opened.day
    mo.stop(_day is None)
    desk = views.attempt(lambda: Desk.for_day(_day, changes.TARGET / 100))
    return (desk,)


@app.cell
def controls(desk: Desk, reset: Any) -> tuple[Any, Any, Any]:
    reset.value  # noqa: B018  (a click makes the controls anew)
    knobs = layout.knobs(**changes.knobs(desk.start.scenario))
    agents, set_agents = mo.state(desk.start.scenario.staffing)
    mo.vstack([knobs])
    return agents, knobs, set_agents


@app.cell
def buttons(desk: Desk) -> tuple[Any, Any, Any, Any, Any]:
    block = mo.ui.dropdown(
        _blocks := changes.blocks(desk.start.scenario),
        max(_blocks, key=lambda name: desk.start.scenario.calls[_blocks[name]].sum()),
        allow_select_none=False,
        label="Agents from",
    )
    confidence = mo.ui.dropdown(
        CONFIDENCE, "on average", allow_select_none=False, label="Meet the target"
    )
    staff = mo.ui.run_button(label="Staff", kind="success")
    validate = mo.ui.run_button(label="Validate")
    reset = mo.ui.button(label="Start again")
    return block, confidence, reset, staff, validate


@app.cell
def editing(
    agents: Any, block: Any, confidence: Any, reset: Any, set_agents: Any, staff: Any, validate: Any
) -> tuple[Any]:
    def _edit(number: float | None) -> None:
        if number is not None:
            edited = agents().copy()
            edited[block.value] = round(number)
            set_agents(edited)

    in_block = mo.ui.number(0, 100_000, 1, int(agents()[block.value].max()), on_change=_edit)
    _number = mo.Html(f'<div data-agents style="width: 7rem">{in_block}</div>')
    views.row([block, _number, confidence, staff, validate, reset])
    return (in_block,)


@app.cell
def staffing(confidence: Any, desk: Desk, set_agents: Any, staff: Any) -> None:
    # It reads the day from the desk. If it took the controls, its own plan would run it again.
    if staff.value:
        views.attempt(lambda: desk.staff(confidence.value))
        set_agents(desk.now.scenario.staffing)


@app.cell
def validating(desk: Desk, validate: Any) -> tuple[bool]:
    if validated := validate.value:
        views.attempt(desk.validate)
    return (validated,)


@app.cell
def changing(agents: Any, desk: Desk, knobs: Any) -> tuple[Desk]:
    _day = views.attempt(lambda: changes.changed(desk.start.scenario, knobs.value, agents()))
    desk.show(_day, knobs.value["target"] / 100)
    views.attempt(lambda: (desk.start.expected, desk.now.expected))
    shown = desk
    return (shown,)


@app.cell
def drawing(block: Any, shown: Desk) -> None:
    views.picture(shown, block.value)


@app.cell
def concluding(shown: Desk, validated: bool) -> None:
    validated  # noqa: B018  (the check is on the desk)
    _files = {"Plan": "plan.xlsx", "Scenario": "scenario.toml", "Report": "report.html"}
    _downloads = (
        mo.download(shown.download(name), name, label=f"{label} ({name.split('.')[1]})")
        for label, name in _files.items()
    )
    mo.vstack([views.findings(shown), views.row(_downloads)])


@app.cell
def totalling(shown: Desk) -> None:
    # Last, since the single days take a simulation, which the picture need not wait for.
    views.attempt(lambda: views.tables(shown))


if __name__ == "__main__":
    app.run()
