"""What a sweep saves over separate runs."""
import json
from functools import partial

from .problems import Problem
from .process import Failure, Run, in_turn, run, time_ratio
from .rows import Bench

POWERS = range(1, 21)
CASE = """parameters: {power: 1}
conductivity: 1
source: power
boundaries: {default: {value: 0}}
"""


def separately(*command: object) -> Run:
    runs = [run(*command, "-set", f"power={power}") for power in POWERS]
    reports = [json.loads(one.text) for one in runs]
    return Run(sum(one.seconds for one in runs), max(one.memory for one in runs),
               json.dumps({"runs": reports}))


def peaks(done: Run) -> list[float]:
    return [report["phi"]["max"] for report in json.loads(done.text)["runs"]]


def sweep(bench: Bench) -> None:
    """a sweep of a source over 20 values against 20 runs, on 0.3 of the cells"""
    case = bench.ours.scratch / "heated.yaml"
    case.write_text(CASE)
    for dim in bench.dims:
        problem = Problem.of_about(dim, 0.3 * bench.cells)
        command = [bench.ours.program, "-case", case, "-mesh", bench.ours.prepare(problem),
                   *bench.ours.options, "-o", "none", "-json"]
        values = ",".join(map(str, POWERS))
        swept, single = in_turn(bench.repeats,
                                partial(run, *command, "sweep", "-set", f"power={values}"),
                                partial(separately, *command))
        if any(abs(a - b) > 1e-5 * b for a, b in zip(peaks(swept[0]), peaks(single[0]))):
            raise Failure("a sweep and separate runs gave different results")
        bench.findings.add(f"{problem.kind}: a sweep of 20, time over 20 runs'",
                           time_ratio(swept, single), most=0.6)
