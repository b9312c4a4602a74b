"""How --help is laid out: flags in groups, and each command's summary in full."""

from __future__ import annotations

from collections.abc import Iterable

import click

from allsat_wild.base.errors import InputError
from allsat_wild.cli._label_input import suggestion

_GROUPS = {
    "The family": (
        "of size include exclude weights unweighted colors target optional project names loops"
    ),
    "Named algorithms": "method order cover",
    "Input": "format encoding header lenient variables",
    "Output": "output json csv table graph6",
    "Limits": "timeout memory threads",
    "Slices, clusters and checkpoints": "workers scheduler checkpoint slices",
}
"""A flag in none of these is the command's own, and comes first."""


def listing(title: str, names: Iterable[str]) -> str:
    """A paragraph whose names are not broken at their hyphens."""
    import textwrap

    lines = textwrap.wrap(f"{title}: {', '.join(names)}.", 76, break_on_hyphens=False)
    return "\b\n" + "\n".join(lines)


class Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            flag, group = error.option_name, ctx.find_root().command
            assert isinstance(group, click.Group)
            takers = [
                name
                for name, command in group.commands.items()
                if any(flag in parameter.opts for parameter in command.params)
            ]
            if not takers:
                raise
            raise InputError(
                f"{flag} is a flag of {', '.join(takers)}, not of {self.name}"
            ) from None

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        own = f"Flags of {self.name}"
        titles = {name: title for title, names in _GROUPS.items() for name in names.split()}
        groups: dict[str, list[tuple[str, str]]] = {title: [] for title in (own, *_GROUPS)}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                groups[titles.get(parameter.name or "", own)].append(record)
        for title, records in groups.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)


class Commands(click.Group):
    command_class = Command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        summaries = [
            (name, " ".join((command.help or "").partition("\n\n")[0].split()))
            for name, command in self.commands.items()
        ]
        with formatter.section("Commands"):
            formatter.write_dl(summaries)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in ("backbone", "always", "never"):
            raise InputError(
                f"unknown command {cmd_name!r}: rows --factors starts with the labels "
                "that are in every member, and those that are in none"
            )
        if cmd_name not in self.commands and not cmd_name.startswith("-"):
            near = (
                suggestion(cmd_name, self.commands) or f": choose from {', '.join(self.commands)}"
            )
            raise InputError(f"unknown command {cmd_name!r}{near}")
        return super().get_command(ctx, cmd_name)
