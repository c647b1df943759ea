"""`calltide explore`."""

from ...model.errors import InputError
from ..serving.options import Browser, Port, require_marimo
from ..source import OptionalSource, takes_files


@takes_files
def explore(source: OptionalSource, port: Port = None, browser: Browser = True) -> None:
    """Ask "what if" on a page in your browser, from a forecast, a history or the built-in day."""
    require_marimo("explore")
    from ...explore.opening import Files
    from ..serving.sites import serve_explorer

    first = Files([source.scenario.expanduser()] if source.scenario else [], source.keywords())
    opened = first.open()
    if opened.day is None and not opened.can_be_settled:
        raise InputError(opened.refusal)
    serve_explorer(first, port, browser)
