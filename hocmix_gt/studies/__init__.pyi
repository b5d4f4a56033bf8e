from ._analysis import Analysis as Analysis
from ._analysis import analyze as analyze
from ._frames import task_text as task_text
from ._significance import MixingTest as MixingTest
from ._significance import mixing_test as mixing_test
from ._study import INCOMPLETE as INCOMPLETE
from ._study import Study as Study
from ._study import study as study
