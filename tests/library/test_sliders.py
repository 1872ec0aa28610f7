import base64
import gc
import subprocess
import sys

import matplotlib.pyplot as plt
import pytest

from volref import sliders as module


@pytest.fixture
def show(monkeypatch):
    """Returns what was displayed, and each slope that was drawn."""

    def call():
        shown, slopes = [], []
        monkeypatch.setattr(module, "display", lambda bundle, raw: shown.append(bundle))

        def draw(slope=1):
            slopes.append(slope)
            plt.figure(figsize=(1, 1)).gca().plot([0, slope])

        module.sliders(draw, slope=(0, 2, 0.5))
        (bundle,) = shown
        assert base64.b64decode(bundle["image/png"]).startswith(b"\x89PNG")
        return bundle, slopes

    return call


def test_one_output_holds_the_live_figure_and_the_still_one(show):
    import ipywidgets

    bundle, slopes = show()
    view = bundle["application/vnd.jupyter.widget-view+json"]
    boxes = [box for box in gc.get_objects() if type(box) is ipywidgets.VBox]
    row, image = next(box for box in boxes if box.model_id == view["model_id"]).children
    assert bytes(image.value) == base64.b64decode(bundle["image/png"])
    row.children[0].value = 2
    assert slopes == [1, 2]
    assert bytes(image.value) != base64.b64decode(bundle["image/png"])


def test_without_ipywidgets_the_figure_is_still_shown(show, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    bundle, slopes = show()
    assert (set(bundle), slopes) == ({"image/png", "text/plain"}, [1])


@pytest.mark.slow
def test_sliders_work_with_the_ipywidgets_that_colab_has(tmp_path):
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", tmp_path]
    subprocess.run([*pip, "ipywidgets==7.7.1", "ipython-genutils"], check=True)
    test = f"{__file__}::{test_one_output_holds_the_live_figure_and_the_still_one.__name__}"
    # ipywidgets 7 opens a Comm as old kernels did, which today's warn about.
    code = (
        "import sys; sys.path.insert(0, sys.argv[1]); import ipywidgets, pytest\n"
        "assert ipywidgets.__version__ == '7.7.1'\n"
        "sys.exit(pytest.main([sys.argv[2], '-W', 'ignore::DeprecationWarning']))"
    )
    subprocess.run([sys.executable, "-c", code, tmp_path, test], check=True)
