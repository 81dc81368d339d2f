"""The page's sections, in order. Each is a function from the runs to a document.Section."""
from . import (answer, approximation, apps, break_even, build_cost, call_costs, calls, claims,
               hit_rate, machine, method, missing, model, other_metrics, papers, sizes)

SECTIONS = [
    answer.build,
    claims.build,
    hit_rate.build,
    break_even.build,
    sizes.build,
    model.build,
    apps.build,
    approximation.build,
    calls.build,
    other_metrics.build,
    build_cost.build,
    call_costs.build,
    missing.build,  # after every section that reads a file
    method.build,
    papers.build,
    machine.build,
]
