from ._analysis import Analysis as Analysis
from ._analysis import analyze as analyze
from ._analysis import report as report
from ._folder import AnalysisFolder as AnalysisFolder
