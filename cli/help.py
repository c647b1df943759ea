"""How `--help` shows a command's options: the everyday ones first, and values in plain words."""

from typing import Any, get_type_hints

from typer.core import TyperCommand, TyperGroup, TyperOption

# These come last, wherever they appear.
_FOR_EXPERTS = {
    "The numerical method": ("tolerance", "method", "kernel"),
    "How the simulator runs": ("seed", "engine", "workers", "scheduler"),
}
_PLACEHOLDERS: dict[Any, str] = {int: "N", int | None: "N", float: "NUMBER", float | None: "NUMBER"}


class Command(TyperCommand):
    """One of calltide's commands."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _arranged(super().get_params(ctx), get_type_hints(self.callback))


class Program(TyperGroup):
    """`calltide` itself."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _arranged(super().get_params(ctx), {})


def _arranged(parameters: list[Any], types: dict[Any, Any]) -> list[Any]:
    for option in parameters:
        if isinstance(option, TyperOption):
            value = _PLACEHOLDERS.get(types.get(option.name), "TEXT")
            option.metavar = option.metavar or (" " if option.is_flag else value)
            for panel, names in _FOR_EXPERTS.items():
                if option.name in names:
                    option.rich_help_panel = panel
    return sorted(parameters, key=lambda p: getattr(p, "rich_help_panel", None) in _FOR_EXPERTS)
