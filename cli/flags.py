"""click's commands and options from our declarations."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from mrsocial.options import Options


class LazyGroup(click.Group):
    """Imports a subcommand's module only when that subcommand is used."""

    def __init__(self, *args: Any, summaries: dict[str, str], module: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.summaries, self.module = summaries, module

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.summaries)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.summaries:
            return None
        command: click.Command = import_module(self.module.format(cmd_name.replace("-", "_"))).command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(self.summaries.items()))


def click_options(*classes: type["Options"]) -> list[click.Parameter]:
    from mrsocial.options import flags

    parameters: list[click.Parameter] = []
    for name, default, flag in (entry for options in classes for entry in flags(options)):
        spellings: list[str] = list(flag.spellings)
        details: dict[str, Any] = {"metavar": flag.metavar, "show_default": default is not None}
        if flag.kind is bool:
            spellings = [f"{s}/--no-{s[2:]}" for s in spellings] if default is None else spellings
            details = {"is_flag": True}
        elif flag.is_file:
            details["type"] = click.Path(readable=False)
        else:
            details["type"] = click.Choice(flag.choices) if flag.choices else flag.kind
        parameters.append(click.Option([*spellings, name], default=default, help=flag.help, **details))
    return parameters


def output_option(help: str = "Write there, atomically, instead of to standard output.") -> click.Option:
    return click.Option(["-o", "--output"], type=click.Path(readable=False), help=help)


def examples(*lines: str) -> str:
    """An epilog that click leaves unwrapped."""
    return "\n".join(["\b", "Example:" if len(lines) == 1 else "Examples:", *(f"  {line}" for line in lines)])
