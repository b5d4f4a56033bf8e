"""The errors and warnings that the library raises."""


class HocmixError(Exception):
    """The root of every error raised here."""


class InputError(HocmixError, ValueError):
    """An argument or a file is malformed, ambiguous or out of range."""


class InfeasibleError(HocmixError, ValueError):
    """The request is well formed, but no answer exists or none would fit in memory."""


class ConvergenceError(HocmixError, RuntimeError):
    """A solver did not reach its tolerance."""


class BackendError(HocmixError, ImportError):
    """A package that the request needs, usually graph-tool, is missing or unusable."""


class HocmixWarning(UserWarning):
    """The root of every warning issued here."""


class InputWarning(HocmixWarning):
    """The input was changed or partly ignored, as when loops are dropped."""


class UndefinedWarning(HocmixWarning):
    """A quantity is undefined for this input, so NaN is returned."""


class ConvergenceWarning(HocmixWarning):
    """A chain stopped short of its target."""
