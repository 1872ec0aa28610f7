"""The project's own files agree with each other."""

import ast
import re
import tomllib

import pytest
import yaml

from autograde_tests.harness.calling import call
from autograde_tests.harness.exercise import exercises_of
from autograde_tests.harness.judging import judge
from volcourse.lessons import ROOT, all_lessons

README = (ROOT / "README.md").read_text("utf-8")


def test_conda_users_get_the_same_packages():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    listed = {name.replace("arch-py", "arch") for name in [*conda[1:], *pip["pip"]]}
    assert listed - {"pip", "."} == set(project["dependencies"])


@pytest.mark.parametrize(
    ("package", "barred"),
    [
        ("volref", {"volcourse", "autograde_tests", "arch"}),
        ("autograde_tests/harness", {"volcourse"}),
    ],
)
def test_imports_point_one_way(package, barred):
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            names = [a.name for a in node.names] if isinstance(node, ast.Import) else []
            names += [node.module] if isinstance(node, ast.ImportFrom) else []
            assert not barred & {name.partition(".")[0] for name in names}, path


def test_the_readme_links_every_lesson_and_only_files_that_exist():
    links = set(re.findall(r"\]\((?!https?:)([^)#]+)", README))
    assert all((ROOT / link).exists() for link in links)
    for lesson in all_lessons():
        assert f"| {lesson.title} |" in README
        assert {f"course/{lesson.name}.ipynb", f"solutions/{lesson.name}.ipynb"} <= links


def test_the_failed_check_in_the_readme_is_a_real_one():
    def todays_shock(eps, omega, alpha, beta, initial_variance):
        variance = [initial_variance]
        for shock in eps[1:]:
            variance.append(omega + alpha * shock**2 + beta * variance[-1])
        return variance

    exercise = exercises_of("03_garch")["garch11_variance"]
    assert str(judge(exercise, lambda case: call(todays_shock, case))) in README
