"""Problems for tests and benchmarks, built in code."""

from grrap_cli.files.problems import from_data, load


def grid_arcs(rows, columns):
    """Row by row, each node's right arc before its down arc."""
    arcs = []
    for node in range(1, rows * columns + 1):
        if node % columns:
            arcs.append([node, node + 1])
        if node <= (rows - 1) * columns:
            arcs.append([node, node + columns])
    return arcs


def network_problem(arcs, source, sink, **network):
    return from_data({"network": {"source": source, "sink": sink, "arcs": arcs, **network}})


def grid(rows, columns):
    """Corner to corner, with Table 1's components and scaled limits."""
    network = {"source": 1, "sink": rows * columns, "arcs": grid_arcs(rows, columns)}
    return changed(load("p1"), name=f"grid {rows}x{columns}", network=network, checks=[])


def changed(problem, **keys):
    return from_data(problem.as_data() | keys)


def with_components(problem, **keys):
    """The problem with these keys set on every component."""
    return changed(problem, components=[c | keys for c in problem.as_data()["components"]])
