"""What the package raises, and warns of."""
from typing import Any, Optional


class Error(Exception):
    """Any failure. Raised as it is when a file cannot be written or a resource runs out."""


class InputError(Error, ValueError):
    """A mistake in a case, a mesh or an option."""


class ConvergenceError(Error, RuntimeError):
    """A solve did not converge. `summary` has what the program would print with -json."""
    summary: Optional[dict[str, Any]] = None


class ResultWarning(UserWarning):
    """Something that can change the answer, or an accuracy that was not reached."""
