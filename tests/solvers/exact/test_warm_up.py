from grrap_cli import load, optimize
from grrap_cli.compiled import would_be_cached
from grrap_cli.solvers.exact import warm_up
from grrap_cli.solvers.exact.designs.pricing import Pricing, seek
from grrap_cli.solvers.exact.routes.dive import Routes, dive


def test_what_is_compiled_aside_serves_every_solve():
    Pricing(*warm_up._idle_search(), seed=0).improve(0.0)
    routes = Routes(*warm_up._idle_search())
    routes.dive(routes.root(), 0.0)
    assert {optimize(load(name)).status for name in ("p1", "cooling-water")} == {"optimal"}
    assert (len(seek.signatures), len(dive.signatures)) == (1, 1)
    assert not would_be_cached(dive)
