"""The errors and warnings that the library raises."""


class HocmixError(Exception):
    """The root of every error raised here."""


class InputError(HocmixError, ValueError):
    """An argument or a file is malformed, ambiguous or out of range."""


class InfeasibleError(HocmixError, ValueError):
    """The request is well formed, but no answer exists or none would fit in memory."""


class ConvergenceError(HocmixError, RuntimeError):
    """A solver did not reach its tolerance, or a search did not finish."""


class BackendError(HocmixError, ImportError):
    """A package that the request needs, such as graph-tool or Dask, is missing or unusable."""


class HocmixWarning(UserWarning):
    """The root of every warning issued here. By itself, a failed step or an unreliable test."""


class InputWarning(HocmixWarning):
    """Part of the input was dropped or ignored, or a result could mislead for this input."""


class UndefinedWarning(HocmixWarning):
    """A quantity is undefined for this input, so NaN is returned."""


class ConvergenceWarning(HocmixWarning):
    """A chain stopped short of its target."""
