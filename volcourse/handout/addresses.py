"""Where a handout will be published. Every address comes from one that the instructor gave."""

import re
from dataclasses import dataclass
from urllib.parse import quote, urlsplit

from volcourse.errors import CourseError
from volcourse.handout import package

BRANCH = "handout"
GITHUB = re.compile(
    r"(?:(?:https?://)?(?:www\.)?github\.com/|git@github\.com:)"
    r"(?P<name>[\w-]+/[\w.-]+?)(?:\.git)?(?:/tree/(?P<place>[^?#]+?))?/?",
    re.ASCII | re.IGNORECASE,
)


@dataclass(frozen=True)
class Repository:
    """``place`` is a branch, and perhaps a folder in it. Colab opens nothing from a web site."""

    name: str
    place: str

    @classmethod
    def at(cls, address: str) -> "Repository":
        if not (found := GITHUB.fullmatch(address.strip())):
            raise CourseError(
                f"{address!r} is not a repository on GitHub, and Colab opens no other. Write it "
                "as https://github.com/OWNER/NAME, perhaps followed by /tree/BRANCH/FOLDER."
            )
        return cls(found["name"], quote(found["place"] or BRANCH, safe="/%"))

    @property
    def page(self) -> str:
        return f"https://github.com/{self.name}/tree/{self.place}"

    @property
    def package(self) -> str:
        return f"https://raw.githubusercontent.com/{self.name}/{self.place}/{package.NAME}"

    def in_colab(self, lesson: str) -> str:
        path = f"{self.name}/blob/{self.place}/{quote(lesson)}.ipynb"
        return f"https://colab.research.google.com/github/{path}"


def of_package(address: str) -> str:
    """The address as a notebook can fetch it. One that ends with / is the package's folder."""
    address = address.strip()
    try:
        parts = urlsplit(address)
        whole = parts.hostname if parts.scheme in ("http", "https") else parts.scheme == "file"
    except ValueError:
        whole = False
    if not whole:
        raise CourseError(f"{address!r} is not an address. Begin it with https:// or file://.")
    if "@" in parts.netloc:
        raise CourseError("Every student would see the login in that address. Give a public one.")
    host = parts.netloc if parts.netloc.isascii() else parts.netloc.encode("idna").decode()
    path = parts.path or "/"
    path += package.NAME * (path.endswith("/") and not parts.query)
    address = parts._replace(netloc=host, path=path, fragment="").geturl()
    return quote(address, safe="%/:?&=@+,;~!$*[]")
