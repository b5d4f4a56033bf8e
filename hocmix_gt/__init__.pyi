from . import plot as plot
from .covers._cover import CliqueCover as CliqueCover
from .covers._methods import clique_cover as clique_cover
from .errors import BackendError as BackendError
from .errors import ConvergenceError as ConvergenceError
from .errors import ConvergenceWarning as ConvergenceWarning
from .errors import HocmixError as HocmixError
from .errors import HocmixWarning as HocmixWarning
from .errors import InfeasibleError as InfeasibleError
from .errors import InputError as InputError
from .errors import InputWarning as InputWarning
from .errors import UndefinedWarning as UndefinedWarning
from .io._read import read_graph as read_graph

__version__: str
