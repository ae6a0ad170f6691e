"""click's commands and options from our declarations."""

from typing import Any

import click

from mrsocial.options import Options, flags


def click_options(*classes: type[Options]) -> list[click.Parameter]:
    parameters: list[click.Parameter] = []
    for name, default, flag in (entry for options in classes for entry in flags(options)):
        spellings: list[str] = list(flag.spellings)
        details: dict[str, Any] = {"metavar": flag.metavar, "show_default": default not in (None, ())}
        if flag.kind is bool:
            spellings = [f"{s}/--no-{s[2:]}" for s in spellings] if default is None else spellings
            details = {"is_flag": True}
        elif flag.is_file:
            details["type"] = click.Path(readable=False)
        else:
            details["type"] = click.Choice(flag.choices) if flag.choices else flag.kind
        details |= {"required": True} if flag.required else {"default": default, "multiple": flag.repeats}
        parameters.append(click.Option([*spellings, name], help=flag.help, **details))
    return parameters


def output_option(help: str = "Write there, atomically, instead of to standard output.") -> click.Option:
    return click.Option(["-o", "--output"], type=click.Path(readable=False), help=help)


def described_by(options: type[Options]) -> dict[str, Any]:
    return {"help": options.__doc__, "epilog": examples(*options.EXAMPLES)}


def examples(*lines: str) -> str:
    """An epilog that click leaves unwrapped."""
    return "\n".join(["\b", "Example:" if len(lines) == 1 else "Examples:", *(f"  {line}" for line in lines)])
