from grrap_cli import load, optimize
from grrap_cli.compiled import would_be_cached
from grrap_cli.solvers.exact import warm_up
from grrap_cli.solvers.exact.designs.pricing import seek
from grrap_cli.solvers.exact.routes.dive import dive


def test_what_is_compiled_aside_serves_every_solve():
    search = warm_up._idle_search()
    search.seek(0)
    search.dive(0)
    assert {optimize(load(name)).status for name in ("p1", "cooling-water")} == {"optimal"}
    assert (len(seek.signatures), len(dive.signatures)) == (1, 1)
    assert not would_be_cached(dive)
