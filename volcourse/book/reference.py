"""The book's generated pages, and the links between the lessons and the library."""

import inspect
import re
from collections import defaultdict
from functools import cache
from importlib import import_module

import volref
from volcourse.lessons import PARTS, Lesson, all_lessons

# Modules whose functions are called through the module, or whose docstring is the reference.
WHOLE_MODULES = ["volref.datasets", "volref.plots", "volref.sliders", "volref.variance.presample"]
LINKABLE = re.compile(
    r"(?P<keep>^#.*|\$\$.*?\$\$|\$[^$\n]*\$)|`(?P<code>[^`\n]+)`|\b(?P<lesson>[Ll]esson \d+)\b",
    re.MULTILINE,
)


@cache
def _public() -> dict[str, list[str]]:
    """The dotted names of the API, by the module that defines them."""
    found = defaultdict(list)
    for name in volref.__all__:
        item = getattr(volref, name)
        if getattr(item, "__qualname__", name) != name:  # an earlier name of the same thing
            continue
        if inspect.isclass(item) or inspect.isfunction(item):
            found[item.__module__].append(f"volref.{name}")
        elif inspect.ismodule(item):
            found[item.__name__] = []
    for module in [*WHOLE_MODULES, *(name for name, names in found.items() if not names)]:
        members = vars(import_module(module))
        public = members.get("__all__") or [
            name for name, item in members.items() if getattr(item, "__module__", "") == module
        ]
        public = [name for name in public if callable(members[name]) and name[0] != "_"]
        found[module] = [f"{module}.{name}" for name in public]
    return dict(sorted(found.items()))


def linked(text: str, current: Lesson | None = None) -> str:
    """Markdown with "lesson 4" and the likes of `volref.fit` made into links."""
    names = {name for names in _public().values() for name in names}
    lessons = {int(lesson.name[:2]): lesson for lesson in all_lessons()}

    def link(match: re.Match[str]) -> str:
        if match["code"] and (name := match["code"].partition("(")[0]) in names:
            return f"{{py:obj}}`{match['code']} <{name}>`"
        other = lessons.get(int(match["lesson"].split()[1])) if match["lesson"] else None
        return f"[{match[0]}]({other.name}.ipynb)" if other and other != current else match[0]

    return LINKABLE.sub(link, text)


def api_pages() -> dict[str, str]:
    """One page for each module, which names the lessons that use it."""
    texts = {lesson: lesson.path.read_text("utf-8") for lesson in all_lessons()}
    pages, rows = {}, []
    for module, names in _public().items():
        lines = [module, "=" * len(module), "", f".. automodule:: {module}", ""]
        used = re.compile("|".join(rf"\b{re.escape(_as_called(name))}\b" for name in names) or "$^")
        if users := [lesson for lesson, text in texts.items() if used.search(text)]:
            links = ", ".join(f":doc:`{int(u.name[:2])} </{u.name}>`" for u in users)
            lines += [f"Used in lesson{'s' * (len(users) > 1)} {links}.", ""]
        for name in names:
            home, _, short = name.rpartition(".")
            item = getattr(import_module(home), short)
            lines += [f".. currentmodule:: {home}", ""]
            if inspect.isclass(item):
                lines += [*_class_entry(item), ""]
            else:
                lines += [f".. autofunction:: {short}", ""]
        pages[f"api/{module}.rst"] = "\n".join(lines)
        listed = ", ".join(f":py:obj:`~{name}`" for name in names)
        summary = (inspect.getdoc(import_module(module)) or "").partition("\n")[0].rstrip(":")
        rows += [f":doc:`{module}`", f"    {summary.rstrip('.')}. {listed}", ""]
    tree = [".. toctree::", "   :hidden:", "", *(f"   {module}" for module in _public())]
    title = ["The volref library", "=" * 18, "", ".. automodule:: volref", ""]
    return {**pages, "api/index.rst": "\n".join([*title, *rows, *tree])}


def _as_called(name: str) -> str:
    return name.removeprefix("volref.") if name.count(".") > 1 else name


def _class_entry(kind: type) -> list[str]:
    """A class that also serves the estimator lists the members that are meant for users."""
    # A result is never made by hand, so its arguments are of no interest.
    private = any(name.startswith("_") for name in getattr(kind, "__dataclass_fields__", ()))
    lines = [f".. autoclass:: {kind.__name__}{'()' * private}"]
    if not hasattr(kind, "for_users"):
        # A named tuple's fields are in its signature, and have no description of their own.
        fields = ", ".join(getattr(kind, "_fields", ()))
        return [*lines, "   :members:", *[f"   :exclude-members: {fields}"] * bool(fields)]
    for name in kind.for_users:
        member = inspect.getattr_static(kind, name)
        if inspect.isfunction(member) or isinstance(member, property):
            directive = "automethod" if inspect.isfunction(member) else "autoproperty"
            lines += ["", f"   .. {directive}:: {name}"]
    return lines


def road_map() -> str:
    """Each lesson with its length and what it needs, from its own opening."""
    lines, part = [], None
    for lesson in all_lessons():
        if lesson.part != part:
            part = lesson.part
            lines += ["", f"## {': '.join(PARTS[part])}", "", "| Lesson | Minutes | You need |"]
            lines.append("|:--|--:|:--|")
        needs = re.search(r"^You need (.*)", lesson.master().cells[0].source, re.MULTILINE)
        text = linked(needs[1][0].upper() + needs[1][1:]) if needs else ""
        lines.append(f"| [{lesson.title}]({lesson.name}.ipynb) | {lesson.timing} | {text} |")
    return "\n".join(lines)


def bibliography() -> str:
    """Every lesson's references in one list, without the remarks that a lesson adds to them."""
    entries: dict[str, tuple[str, list[Lesson]]] = {}
    for lesson in all_lessons():
        listed = lesson.master().cells[-1].source.partition("## References")[2]
        for line in re.findall(r"^- (.*)", listed, re.MULTILINE):
            citation = re.match(r".*?\*[^*]+\*[^.]*\.", line)
            text = citation[0] if citation else line
            entries.setdefault(re.sub(r"\W", "", text.lower())[:60], (text, []))[1].append(lesson)
    lines = ["# References", ""]
    for _, (text, lessons) in sorted(entries.items()):
        links = ", ".join(f"[{int(lesson.name[:2])}]({lesson.name}.ipynb)" for lesson in lessons)
        lines.append(f"- {text} Lesson{'s' * (len(lessons) > 1)} {links}.")
    return "\n".join(lines) + "\n"
