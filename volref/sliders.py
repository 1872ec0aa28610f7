"""A figure with sliders in a live notebook, and the same figure, still, anywhere else."""

import base64
import inspect
import io
from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import display

_WIDGET = "application/vnd.jupyter.widget-view+json"


def sliders(draw: Callable[..., object], **ranges: tuple[float, float, float]) -> None:
    """Show the figure that ``draw`` makes, with a slider for each ``name=(low, high, step)``.

    Each slider starts at that argument's default in ``draw``. Where widgets cannot be shown,
    the figure is shown at those values.
    """
    defaults = inspect.signature(draw).parameters
    values = {
        name: float(min(max(defaults[name].default, low), high))
        for name, (low, high, _) in ranges.items()
    }
    first = _picture(draw, values)
    try:
        import ipywidgets
    except ImportError:
        display(_still(first), raw=True)
        return

    controls = {
        name: ipywidgets.FloatSlider(
            value=values[name],
            min=low,
            max=high,
            step=step,
            description=name.replace("_", " "),
            readout_format=".2f" if step >= 0.01 else ".3f",
            continuous_update=False,
            style={"description_width": "initial"},
        )
        for name, (low, high, step) in ranges.items()
    }
    row = ipywidgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
    image = ipywidgets.Image(value=first, layout={"max_width": "100%", "width": "fit-content"})
    box, nothing = ipywidgets.VBox([row]), ipywidgets.Box()
    display({**_view(box), "text/plain": "The sliders need a live notebook."}, raw=True)
    # A browser whose widgets do not match the kernel's shows an error in their place. So the
    # figure is an ordinary output until a slider moves, which proves that widgets work.
    ordinary = display(_still(first), raw=True, display_id=True)

    def redraw(_: object) -> None:
        image.value = _picture(draw, {name: control.value for name, control in controls.items()})
        if image not in box.children:
            box.children = [row, image]
            if ordinary:  # it now shows only in a viewer that has no widgets
                ordinary.update({**_view(nothing), **_still(first)}, raw=True)

    for control in controls.values():
        control.observe(redraw, "value")


def _view(widget: Any) -> dict[str, object]:
    """ipywidgets 7 and 8 both send this, but share no method that returns it."""
    return {_WIDGET: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}


def _still(picture: bytes) -> dict[str, object]:
    return {"image/png": base64.b64encode(picture).decode(), "text/plain": "<Figure>"}


def _picture(draw: Callable[..., object], values: dict[str, float]) -> bytes:
    with plt.ioff():
        draw(**values)
    buffer = io.BytesIO()
    plt.savefig(buffer, format="png", bbox_inches="tight")
    plt.close()
    return buffer.getvalue()
