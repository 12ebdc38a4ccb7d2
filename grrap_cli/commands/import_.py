"""`grrap import`."""

import sys
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

import grrap_cli as grrap
from grrap_cli.commands import options
from grrap_cli.commands.output import emit
from grrap_cli.errors import counted


def run(
    network: Annotated[
        Path,
        Argument(
            help="GML, GraphML, node-link JSON, SNDlib, a link table, an edge list or a matrix."
        ),
    ],
    source: Annotated[str | None, Option(help="A node's label or id.")] = None,
    sink: Annotated[str | None, Option(help="A node's label or id.")] = None,
    terminal: Annotated[
        list[str] | None,
        Option(help="In place of --sink: a node that must be connected, or 'all'. Repeatable."),
    ] = None,
    out: Annotated[
        Path | None, Option(help="The problem file to write; by default it is printed.")
    ] = None,
    force: options.Force = False,
    format: Annotated[
        str | None,
        Option(
            help="gml, graphml, json, sndlib, sndlib-xml, table, edges or matrix, if not detected."
        ),
    ] = None,
    from_column: Annotated[
        str | None, Option(help="A heading; in an edge list, a number from 1.")
    ] = None,
    to_column: Annotated[str | None, Option(help="See --from-column.")] = None,
    reliability: Annotated[
        str | None,
        Option(
            metavar="NAME", help="The column or attribute with the reliabilities, if not named so."
        ),
    ] = None,
    entries: Annotated[
        Literal["counts", "weights", "reliabilities"] | None,
        Option(help="What the numbers of a matrix are."),
    ] = None,
    directed: Annotated[
        bool | None,
        Option("--directed/--undirected", help="For all links, whatever the file says."),
    ] = None,
    encoding: Annotated[
        str | None, Option(help="Such as cp1251, for a file that is not UTF-8.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Turn a network in another format into a problem file.

    Example: grrap import links.csv --source Plant --sink City --out plant.yaml
    """
    from grrap_cli.files.importers.topology import Hints
    from grrap_cli.files.output import check_new, write_file

    if out:
        options.check_outputs(network, out)
        check_new(out, force)
    hints = Hints(from_column, to_column, reliability, entries)
    draft = grrap.import_network(
        network,
        source,
        sink,
        terminals=terminal,
        format=format,
        directed=directed,
        encoding=encoding,
        hints=hints,
    )
    if out:
        write_file(out, draft.text)
    elif not json:
        sys.stdout.buffer.write(draft.text.encode())
        return
    nodes, arcs = len(draft.problem.network.node_names), len(draft.problem.network.arcs)
    data = {
        "file": out and str(out),
        "read_as": draft.format,
        "nodes": nodes,
        "arcs": arcs,
        "text": draft.text,
    }
    size = f"{counted(nodes, 'node')} and {counted(arcs, 'arc')}"
    emit(json, lambda: data, [f"Wrote {out}: {size}, read as {draft.format}."])
