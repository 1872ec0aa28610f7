"""Earlier names of modules and of their members, kept so that programs and pickles still load."""

import sys
from importlib import import_module

MODULES = {
    "climb": "numerics.optimiser",
    "comparison": "fitting.comparison",
    "compiled": "numerics.compiled",
    "constraints": "numerics.constraints",
    "corners": "mle.nonsmooth",
    "descriptive": "stats.descriptive",
    "diagnostics": "stats.diagnostics",
    "differences": "numerics.derivatives",
    "estimation": "fitting.estimation",
    "files.spellings": "inputs.spellings",
    "filtered": "results.fixed",
    "forecasting": "results.forecasting",
    "historical": "stats.historical",
    "inference": "mle.inference",
    "least_squares": "stats.least_squares",
    "likelihood": "mle.likelihood",
    "notes": "results.cautions",
    "presample": "variance.presample",
    "result": "results.fitted",
    "returns": "stats.returns",
    "rolling": "fitting.rolling",
    "search": "mle.multistart",
    "stattests": "stats.hypothesis_tests",
    "textfiles": "files.text",
}
MEMBERS = {
    "climb": {
        "Foothold": "Objective",
        "best_step": "newton_step",
        "climb": "maximise",
        "is_peak": "is_maximum",
    },
    "corners": {"finish_on_corners": "maximise_at_kinks"},
    "filtered": {"Filtered": "FixedResult"},
    "search": {
        "Summit": "LocalMaximum",
        "WORTH_A_CLIMB": "START_MARGIN",
        "WORTH_FOLLOWING": "TRACKING_MARGIN",
    },
}


def register() -> None:
    """Make each earlier path a second name for the same module object."""
    for earlier, present in MODULES.items():
        module = sys.modules[f"volref.{earlier}"] = import_module(f"volref.{present}")
        if "." in earlier:
            package, _, name = f"volref.{earlier}".rpartition(".")
            setattr(import_module(package), name, module)
        for old, new in MEMBERS.get(earlier, {}).items():
            setattr(module, old, getattr(module, new))
