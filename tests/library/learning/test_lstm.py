"""The LSTM against a plain loop, numerical derivatives, and tasks whose answer is known."""

import numpy as np
import pytest
from scipy.special import expit

import volref
from volref import evaluation, learning
from volref.numerics.derivatives import jacobian

NETWORK = learning.LSTM(units=3, penalty=0.1)
RNG = np.random.default_rng(1)
X, Y = RNG.normal(size=(60, 2)), RNG.chisquare(1, 60)
WEIGHTS = NETWORK.initial_weights(2, rng=RNG) + RNG.normal(0, 0.5, 76)


def textbook_loss(theta):
    w, u, v, b, intercept = np.split(theta, [24, 60, 63, 75])
    h, c, total = np.zeros(3), np.zeros(3), 0.0
    for x, y in zip(X, Y, strict=True):
        i, f, o, g = np.split(w.reshape(12, 2) @ x + u.reshape(12, 3) @ h + b, 4)
        c = expit(f) * c + expit(i) * np.tanh(g)
        h = expit(o) * np.tanh(c)
        forecast = np.exp(intercept[0] + v @ h)
        total += np.log(forecast) + y / forecast
    return total / len(Y) + 0.1 * (w @ w + u @ u + v @ v) / 2


def test_the_loss_and_its_gradient_are_those_of_the_textbook_equations():
    loss, gradient = NETWORK.loss(WEIGHTS, X, Y)
    assert loss == pytest.approx(textbook_loss(WEIGHTS), rel=1e-12)
    np.testing.assert_allclose(gradient, jacobian(textbook_loss, WEIGHTS, 1e-5), atol=1e-9)
    assert np.abs(gradient).min() > 1e-5


def excess_qlike(learner, x, y, truth):
    """After training on the first half, the second half's loss above that of the true variance."""
    half = len(y) // 2
    f = learner.fit(x[:half], y[:half], rng=np.random.default_rng(2)).predict(x)
    return np.mean(evaluation.qlike(truth, f)[half:] - np.log(truth[half:]) - 1)


def test_it_remembers_a_signal_that_a_feed_forward_network_cannot():
    rng = np.random.default_rng(3)
    signal = rng.choice([-1.0, 0.0, 1.0], 4000, p=[0.02, 0.96, 0.02])
    last = signal[np.maximum.accumulate(np.where(signal != 0, np.arange(4000), 0))]
    truth = np.exp(last)  # set by the last signal, which is 25 days old on average
    task = signal, truth * rng.chisquare(1, 4000), truth
    assert excess_qlike(learning.LSTM(penalty=1e-4), *task) < 0.03
    assert excess_qlike(learning.Network(penalty=1e-4), *task) > 0.3


def test_it_learns_most_of_a_garch_from_single_returns():
    path = volref.simulate([0, 0.05, 0.1, 0.85], 8001, rng=np.random.default_rng(4))
    r, truth = path["returns"].to_numpy(), path["variance"].to_numpy()[1:]
    constant = np.log(truth[4000:].mean()) - np.log(truth[4000:]).mean()
    assert excess_qlike(learning.LSTM(), np.abs(r[:-1]), r[1:] ** 2, truth) < 0.2 * constant


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: learning.LSTM(units=0), "units must be"),
        (lambda: NETWORK.loss(WEIGHTS[1:], X, Y), "need 76 weights"),
        (lambda: NETWORK.loss(WEIGHTS, X, Y[1:]), "same days"),
    ],
)
def test_bad_input_is_explained(call, words):
    with pytest.raises(ValueError, match=words):
        call()
