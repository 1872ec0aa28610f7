"""A figure with sliders in a live notebook, and the same figure, still, anywhere else."""

import base64
import inspect
import io
from collections.abc import Callable

import matplotlib.pyplot as plt
from IPython.display import display

_WIDGET = "application/vnd.jupyter.widget-view+json"


def sliders(draw: Callable[..., object], **ranges: tuple[float, float, float]) -> None:
    """Show the figure that ``draw`` makes, with a slider for each ``name=(low, high, step)``.

    Each slider starts at that argument's default in ``draw``. Without ipywidgets, or in a viewer
    that has no widgets, the figure is shown at those values.
    """
    defaults = inspect.signature(draw).parameters
    values = {
        name: float(min(max(defaults[name].default, low), high))
        for name, (low, high, _) in ranges.items()
    }
    first = _picture(draw, values)
    still = {"image/png": base64.b64encode(first).decode(), "text/plain": "<Figure>"}
    try:
        import ipywidgets
    except ImportError:
        display(still, raw=True)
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
    image = ipywidgets.Image(value=first, layout={"max_width": "100%", "width": "fit-content"})

    def redraw(_: object) -> None:
        image.value = _picture(draw, {name: control.value for name, control in controls.items()})

    for control in controls.values():
        control.observe(redraw, "value")
    row = ipywidgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
    # ipywidgets 7 and 8 send the same message, but share no method that returns it.
    view = {"version_major": 2, "version_minor": 0}
    view["model_id"] = ipywidgets.VBox([row, image]).model_id
    display({_WIDGET: view, **still}, raw=True)


def _picture(draw: Callable[..., object], values: dict[str, float]) -> bytes:
    with plt.ioff():
        draw(**values)
    buffer = io.BytesIO()
    plt.savefig(buffer, format="png", bbox_inches="tight")
    plt.close()
    return buffer.getvalue()
