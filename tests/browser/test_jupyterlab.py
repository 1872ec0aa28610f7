import json
import re

import pytest
from playwright.sync_api import expect

import helpers as h
from volcourse.lessons import all_lessons

pytestmark = pytest.mark.slow

# The contrast between an element's text and what lies behind it, as WCAG defines it.
CONTRAST = """element => {
    const parse = colour => colour.match(/[\\d.]+/g).map(Number);
    const layers = [];
    for (let e = element; e; e = e.parentElement)
        layers.unshift(parse(getComputedStyle(e).backgroundColor));
    const over = (under, [r, g, b, a = 1]) => [r, g, b].map((v, i) => a * v + (1 - a) * under[i]);
    const back = layers.reduce(over, [255, 255, 255]);
    const linear = v => v <= 10 ? v / 3294.6 : ((v / 255 + 0.055) / 1.055) ** 2.4;
    const light = c => 0.2126 * linear(c[0]) + 0.7152 * linear(c[1]) + 0.0722 * linear(c[2]) + 0.05;
    const ratio = light(over(back, parse(getComputedStyle(element).color))) / light(back);
    return Math.max(ratio, 1 / ratio);
}"""


@pytest.fixture
def lab(serve, page, tmp_path):
    """JupyterLab as `start` opens it, for a user whose own python3 kernel is another one."""
    other = tmp_path / "JUPYTER_DATA_DIR" / "kernels" / "python3"
    other.mkdir(parents=True)
    spec = {"argv": ["false"], "display_name": "Another", "language": "python"}
    (other / "kernel.json").write_text(json.dumps(spec))
    # By default JupyterLab draws only the cells in view.
    settings = tmp_path / "JUPYTER_CONFIG_DIR/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    with serve("start", tmp_path / "my work 课程") as address:
        page.goto(f"{address}/?token=test")
        yield page


def menu(page, *labels):
    page.click(f'.lm-MenuBar-itemLabel:text-is("{labels[0]}")')
    for label in labels[1:]:
        page.click(f'.lm-Menu-itemLabel:text-is("{label}")')


def open_lesson(page, lesson):
    page.click('.lm-TabBar-tabLabel:text-is("00_welcome.md")')
    page.get_by_role("link", name=lesson.title).click()
    notebook = page.locator(".jp-Notebook:visible")
    expect(notebook.locator(".jp-Cell")).to_have_count(len(h.student_cells(lesson)))
    expect(page.locator("#jp-main-statusbar")).to_contain_text("Idle")
    return notebook


def run_all(page, notebook, lesson):
    menu(page, "Run", "Run All Cells")
    count = sum(cell.cell_type == "code" for cell in h.student_cells(lesson))
    expect(notebook.locator(".jp-CodeCell .jp-InputPrompt").last).to_have_text(f"[{count}]:")


def test_a_student_runs_all_gets_it_wrong_and_then_right(lab, tmp_path):
    notebook = open_lesson(lab, h.LESSON)
    run_all(lab, notebook, h.LESSON)
    expect(notebook.locator(".jp-OutputArea-output", has_text="not attempted")).to_have_count(6)
    expect(notebook.locator(".jp-RenderedImage img")).to_have_count(8)
    assert "Traceback" not in notebook.inner_text()

    at = h.position(h.notebook(), "log_returns-answer")
    answer, check = (notebook.locator(".jp-Cell").nth(at + i) for i in (0, 1))
    message = check.locator(".jp-OutputArea-output pre")

    def type_and_check(source):
        answer.locator(".cm-content").click()
        lab.keyboard.press("Control+A")
        lab.keyboard.insert_text(source)
        lab.keyboard.press("Shift+Enter")
        lab.keyboard.press("Shift+Enter")

    type_and_check(h.SIMPLE)
    expect(message).to_contain_text("These are simple returns")
    for theme in ("Dark", "Light"):
        menu(lab, "Settings", "Theme", f"JupyterLab {theme}")
        expect(lab.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {theme}")
        expect(lab.locator("#jupyterlab-splash")).to_have_count(0)
        assert message.evaluate(CONTRAST) > 7
        lab.screenshot(path=tmp_path / f"{theme}.png")
    type_and_check(h.RIGHT["log_returns"])
    expect(message).to_have_text("Exercise 1.1 log_returns: passed")


# A few at a time, since JupyterLab slows down with every notebook that is open.
@pytest.mark.parametrize("first", range(0, len(all_lessons()), 5))
def test_every_notebook_shows_its_formulas_and_no_raw_markup(lab, first):
    # Two stars after a name or a bracket are Python's, as in x**2 and f(**options).
    raw = re.compile(r"\$.*\$|```|(?<![\w()\]])\*\*|<details|\{[a-z]+\}`")
    for lesson in all_lessons()[first : first + 5]:
        notebook = open_lesson(lab, lesson)
        prose = notebook.locator(".jp-RenderedMarkdown")
        expect(notebook.locator("mjx-container").nth(10)).to_be_attached()
        expect(prose.filter(has_text=raw)).to_have_count(0)
        assert notebook.locator('mjx-merror, mjx-mtext[style*="color: red"]').count() == 0, lesson
        menu(lab, "Kernel", "Shut Down Kernel")


def test_a_slider_redraws_its_figure(lab, tmp_path):
    lesson = all_lessons()[2]
    notebook = open_lesson(lab, lesson)
    run_all(lab, notebook, lesson)
    picture = notebook.locator(".jp-Cell:has(.noUi-base)").first.locator("img")
    before = picture.screenshot(path=tmp_path / "before.png")
    notebook.locator(".noUi-base").first.click(position={"x": 3, "y": 1})
    expect(picture).to_have_class([re.compile("widget-image")])
    assert picture.screenshot() != before
    lab.screenshot(path=tmp_path / "sliders.png")
