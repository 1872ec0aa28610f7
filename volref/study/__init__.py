"""A risk study of one series, in steps that either make sense or stop and say why (lesson 14).

Nothing here decides for the analyst. A function that meets an open question raises a ValueError
that names the decision to make, and `Log` prints it. The thresholds are rules of thumb.
"""

from volref.study.log import Log, only
from volref.study.log import say as say
from volref.study.report import MILLION as MILLION
from volref.study.sample import FEWEST_EXPECTED as FEWEST_EXPECTED
from volref.study.sample import SHORTEST_WINDOW as SHORTEST_WINDOW
from volref.study.sample import Sample
from volref.study.screening import FAR as FAR
from volref.study.screening import LARGE as LARGE
from volref.study.selection import PERIODS as PERIODS
from volref.study.selection import select
from volref.study.source import HOLDS as HOLDS
from volref.study.source import HOLDS_LOGS as HOLDS_LOGS
from volref.study.source import read

__all__ = ["Log", "Sample", "only", "read", "select"]
