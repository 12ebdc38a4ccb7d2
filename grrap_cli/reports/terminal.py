"""Blocks on a terminal. Users' text is never taken for markup, and no number is cut to fit."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from grrap_cli.reports.blocks import Block, Facts, Heading, Table

_MOST_ROWS = 400
_UNBOUNDED = 100_000


def show(blocks: Iterable[Block]) -> None:
    console = Console(markup=False, highlight=False, emoji=False, width=_UNBOUNDED)
    for position, block in enumerate(blocks):
        with console.capture() as captured:
            _print(console, block)
        print(
            "\n" * bool(position) + "\n".join(line.rstrip() for line in captured.get().splitlines())
        )


def _print(console: Console, block: Block) -> None:
    if isinstance(block, Table):
        if block.title:
            console.print(Text(block.title, "bold"))
        console.print(_rich_table(block))
        if len(block.rows) > _MOST_ROWS:
            console.print(f"... and {len(block.rows) - _MOST_ROWS:,} more; --json has them all")
    elif isinstance(block, Facts):
        width = max(len(name) for name, _ in block.pairs)
        for name, value in block.pairs:
            console.print(Text.assemble((name.ljust(width + 2), "bold"), value))
    elif isinstance(block, Heading):
        console.print(Text(block.text, "bold"))
    elif isinstance(block, str):
        console.print(Text(block))


def _rich_table(table: Table) -> RichTable:
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column in table.columns:
        drawn.add_column(Text(column.title), justify="right" if column.show else "left")
    for row in table.texts(_MOST_ROWS):
        drawn.add_row(*map(Text, row))
    return drawn
