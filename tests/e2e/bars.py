"""Cases for the tests of time and of nonlinear problems, most of them in one dimension."""
from conduction import quads, save_case, save_polygons
from support import report


def bar(folder, n, length=1.0):
    """A mesh of n squares in a row along x."""
    h = length / n
    path = folder / f"bar_{n}.typ2"
    return save_polygons(path, quads(n, 1, lambda i, j: (i * h, j * h))).name


def ends(left, right=None, length=1.0):
    """The boundaries at x = 0 and x = length. A number or a formula is a value; None insulates."""
    places = {"left": (left, "x < 1e-9"), "right": (right, f"x > {length} - 1e-9")}
    return {name: {"where": where, **(end if isinstance(end, dict) else {"value": end})}
            for name, (end, where) in places.items() if end is not None}


def words(folder, case):
    """The options that run a case. What it does not name of the boundary is insulated."""
    boundaries = {"default": "insulated", **case.get("boundaries", {})}
    return ["-case", save_case(folder, {**case, "boundaries": boundaries})]


def solve(folder, case, *options, **how):
    return report(*words(folder, case), *options, cwd=folder, **how)


def root(function, low, high):
    """By bisection, between two ends where the function has opposite signs."""
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) * function(low) > 0 else (low, middle)
    return low
