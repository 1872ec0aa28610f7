"""The compiled shortcut gives the numbers of the general likelihood, and only where it applies."""

import numpy as np
import pytest

import volref
from volref.mle.first_order import shortcut
from volref.mle.likelihood import Likelihood
from volref.model import Model

RETURNS = volref.datasets.dem_gbp().to_numpy()[:700] * 2
PROCESSES = [
    volref.ARCH(),
    volref.GARCH(),
    volref.GJR(),
    volref.GJR(garch_lags=0),
    volref.EGARCH(),
    volref.EGARCH(asymmetric=False),
]


@pytest.mark.parametrize("presample", ["sample", 1.3])
@pytest.mark.parametrize("dist", [volref.Normal(), volref.StudentT(), volref.StudentT(nu=5)])
@pytest.mark.parametrize("mean", [volref.ConstantMean(), volref.ZeroMean()])
@pytest.mark.parametrize("process", PROCESSES, ids=lambda process: process.label)
def test_value_gradient_and_information_agree(process, mean, dist, presample):
    likelihood = Likelihood(Model(mean, process, dist), RETURNS, presample)
    assert shortcut(likelihood) is not likelihood
    theta = np.r_[[0.07] * len(mean.names), process.starts()[0], dist.start()]
    quick, general = shortcut(likelihood)(theta), likelihood(theta)
    assert quick.value == pytest.approx(general.value, rel=1e-13)
    np.testing.assert_allclose(quick.gradient, general.gradient, rtol=1e-9)
    np.testing.assert_allclose(quick.information(), general.information(), rtol=1e-11)


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_the_product_of_many_variances_does_not_overflow(scale):
    model = Model(volref.ZeroMean(), volref.GARCH(), volref.StudentT())
    likelihood = Likelihood(model, RETURNS * scale, "sample")
    theta = np.array([0.1 * scale**2, 0.1, 0.8, 4.0])
    assert shortcut(likelihood)(theta).value == pytest.approx(likelihood(theta).value, rel=1e-13)


def test_an_exploding_recursion_has_no_likelihood():
    likelihood = Likelihood(Model(volref.ZeroMean(), volref.EGARCH(), volref.Normal()), RETURNS, 1)
    assert shortcut(likelihood)(np.array([-2000.0, -2.0, 0.0, 0.99])).value == -np.inf


class OwnProcess(volref.GARCH):
    pass


@pytest.mark.parametrize(
    ("mean", "process", "presample"),
    [
        (volref.ConstantMean(), OwnProcess(), "sample"),
        (volref.ConstantMean(), volref.GARCH(arch_lags=2), "sample"),
        (volref.ConstantMean(), volref.TGARCH(), "sample"),
        (volref.ConstantMean(), volref.GARCH(), "unconditional"),
        (volref.InMean(), volref.GARCH(), "sample"),
    ],
)
def test_other_models_take_the_general_route(mean, process, presample):
    likelihood = Likelihood(Model(mean, process, volref.Normal()), RETURNS, presample)
    assert shortcut(likelihood) is likelihood
