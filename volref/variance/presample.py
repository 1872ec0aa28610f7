"""What a recursion takes the variance to have been before the first observation (lesson 04).

===================  ==========================================================================
``"sample"``         The mean squared residual, recomputed as the mean's parameters move. This
                     is the default, and the rule of the published benchmarks.
``"fixed"``          The mean squared residual at the least-squares mean, computed once.
``"backcast"``       The first 75 of those squared residuals, with weights that fall by 0.94
                     a day. This is the rule of the ``arch`` package.
``"unconditional"``  The model's own long-run level.
a number             That variance, in the squared units of the returns.
===================  ==========================================================================

Under ``"sample"`` the shocks before the first day are summarised from the sample too. Under the
other rules they are as large as the pre-sample variance would lead one to expect.
"""

from typing import TypeAlias

import numpy as np

from volref.inputs import Array, as_between

Presample: TypeAlias = str | float
RULES = ("sample", "fixed", "backcast", "unconditional")


def settle(rule: Presample, residuals: Array) -> Presample:
    """Check a rule, and turn one that does not move with the parameters into its number."""
    if not isinstance(rule, str):
        return as_between(rule, "presample", 0)
    if rule not in RULES:
        raise ValueError(f"presample must be a variance or one of {RULES}, not {rule!r}.")
    if rule == "fixed":
        return float(np.mean(residuals**2))
    if rule == "backcast":
        first = residuals[:75] ** 2
        return float(np.average(first, weights=0.94 ** np.arange(len(first))))
    return rule
