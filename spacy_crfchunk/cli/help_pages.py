"""What `--help` and `--version` print."""

from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from spacy_crfchunk.cli.flags import HEADINGS, MAIN
from spacy_crfchunk.cli.messages import show


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        show(f"crfchunk {version('spacy_crfchunk')} (spaCy {version('spacy')})")
        raise typer.Exit


def overview(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find noun phrases and other chunks in text, with conditional random fields.

    \b
    Try:
      crfchunk chunk "The new bridge opened on a rainy morning."
      crfchunk COMMAND --help
    """


class GroupedHelp(TyperCommand):
    """A command whose help lists its flags under headings, with the most needed first."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Write the arguments, and then the flags under each of HEADINGS."""
        sections: dict[str, list[tuple[str, str]]] = {h: [] for h in ("Arguments", *HEADINGS)}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                if parameter.param_type_name == "argument":
                    sections["Arguments"].append((parameter.metavar or record[0], record[1]))
                else:
                    sections[getattr(parameter, "rich_help_panel", None) or MAIN].append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records, col_max=24)
