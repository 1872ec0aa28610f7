"""Machine learning for variance forecasts (lesson 20).

`features` and `news` make a row of inputs for each origin, a `Learner` turns rows and what
followed them into a `Rule`, and `walk_forward` replays history with any learner.
"""

from volref.learning.base import Learner, Rule
from volref.learning.design import features, level, news
from volref.learning.learners import HAR, Boosting, Forest, Linear, Network
from volref.learning.lstm import LSTM
from volref.learning.recurrent import Cell, run_cell
from volref.learning.walking import walk_forward

__all__ = [
    "HAR",
    "LSTM",
    "Boosting",
    "Cell",
    "Forest",
    "Learner",
    "Linear",
    "Network",
    "Rule",
    "features",
    "level",
    "news",
    "run_cell",
    "walk_forward",
]
