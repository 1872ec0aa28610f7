import base64
import gc
import subprocess
import sys
from types import SimpleNamespace

import matplotlib.pyplot as plt
import pytest

from volref import sliders as module

WIDGET = "application/vnd.jupyter.widget-view+json"


@pytest.fixture
def show(monkeypatch):
    """Returns the cell's outputs, and each slope that was drawn."""
    outputs, slopes = [], []

    def display(bundle, raw, display_id=None):
        outputs.append(bundle)
        return SimpleNamespace(update=lambda new, raw: bundle.update(new))

    def draw(slope=1):
        slopes.append(slope)
        plt.figure(figsize=(1, 1)).gca().plot([0, slope])

    def call():
        monkeypatch.setattr(module, "display", display)
        module.sliders(draw, slope=(0, 2, 0.5))
        assert set(outputs[-1]) == {"image/png", "text/plain"}
        assert base64.b64decode(outputs[-1]["image/png"]).startswith(b"\x89PNG")
        return outputs, slopes

    return call


def test_the_figure_needs_no_widget_until_a_slider_moves(show):
    import ipywidgets

    def widget(output):
        boxes = (box for box in gc.get_objects() if issubclass(type(box), ipywidgets.Box))
        return next(box for box in boxes if box.model_id == output[WIDGET]["model_id"])

    (live, still), slopes = show()
    (row,) = widget(live).children
    row.children[0].value = 2
    assert slopes == [1, 2]
    assert bytes(widget(live).children[1].value) != base64.b64decode(still["image/png"])
    assert widget(still).children == ()


def test_without_ipywidgets_the_figure_is_still_shown(show, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    outputs, slopes = show()
    assert (len(outputs), slopes) == (1, [1])


@pytest.mark.slow
def test_sliders_work_with_the_ipywidgets_that_colab_has(tmp_path):
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", tmp_path]
    subprocess.run([*pip, "ipywidgets==7.7.1", "ipython-genutils"], check=True)
    test = f"{__file__}::{test_the_figure_needs_no_widget_until_a_slider_moves.__name__}"
    # ipywidgets 7 opens a Comm as old kernels did, which today's warn about.
    code = (
        "import sys; sys.path.insert(0, sys.argv[1]); import ipywidgets, pytest\n"
        "assert ipywidgets.__version__ == '7.7.1'\n"
        "sys.exit(pytest.main([sys.argv[2], '-W', 'ignore::DeprecationWarning']))"
    )
    subprocess.run([sys.executable, "-c", code, tmp_path, test], check=True)
