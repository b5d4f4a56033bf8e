from ._assortativity import assortativity as assortativity
from ._comparison import comparison as comparison
from ._cover import cover as cover
from ._mixing import mixing as mixing
from ._percolation import percolation as percolation
from ._significance import mixing_test as mixing_test
from ._study import study as study
from ._trace import trace as trace
