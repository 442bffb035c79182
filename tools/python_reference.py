"""Write the Python reference as a site, from the installed package's docstrings, and check it.

    python_reference.py FOLDER

It fails if a link within the site leads nowhere, or if a public name has no description.
"""

import importlib
import sys
import warnings
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import numpy as np
from pdoc import doc, render

MODULES = ["voigt_gpu", "voigt_gpu.special", "voigt_gpu.lmfit", "voigt_gpu.astropy"]


class Page(HTMLParser):
    """The links of a page, and the anchors that links may name."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.links: list[str] = []
        self.anchors = {""}
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.links += [value for name, value in attrs if name in ("href", "src") and value]
        self.anchors |= {value for name, value in attrs if name == "id" and value}


def documented(name: str) -> doc.Module:
    module = doc.Module(importlib.import_module(name))
    for member in module.members.values():
        # pdoc takes a ufunc for a variable, and would not show its docstring.
        if isinstance(ufunc := getattr(module.obj, member.name, None), np.ufunc):
            member.docstring = ufunc.__doc__ or ""
        if isinstance(member, doc.Class):
            flatten(member)
    return module


def flatten(cls: doc.Class) -> None:
    """Show what a class has from our private bases as its own, and nothing from other packages."""
    for name, member in list(cls.members.items()):
        if member.taken_from[0].startswith("voigt_gpu"):
            member.taken_from = (cls.modulename, f"{cls.qualname}.{name}")
            if name == "__call__":
                member.docstring += "\n\n@public"
        else:
            del cls.members[name]


def write(modules: dict[str, doc.Module], folder: Path) -> None:
    render.configure(docformat="google", show_source=False)
    for name, module in modules.items():
        path = folder / f"{name.replace('.', '/')}.html"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(render.html_module(module, modules), "utf-8")
    (folder / "index.html").write_text(render.html_index(modules), "utf-8")
    (folder / "search.js").write_text(render.search_index(modules), "utf-8")


def broken_links(folder: Path) -> Iterator[str]:
    pages = {path.resolve(): Page(path) for path in folder.rglob("*.html")}
    for path, page in pages.items():
        for link in page.links:
            parts = urlsplit(link)
            target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
            anchors = pages[target].anchors if target in pages else {""}
            if not parts.scheme and not (target.exists() and unquote(parts.fragment) in anchors):
                yield f"{path.name}: the link {link} leads nowhere"


def undescribed(modules: dict[str, doc.Module]) -> Iterator[str]:
    for module in modules.values():
        for member in module.members.values():
            if not member.name.startswith("_") and not member.docstring.strip():
                yield f"{member.fullname} has no docstring"


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    # It is said of a dataclass's fields that have no default, and pdoc's assumption is right.
    warnings.filterwarnings("ignore", "Cannot determine where .* is taken from")
    folder, modules = Path(sys.argv[1]), {name: documented(name) for name in MODULES}
    write(modules, folder)
    if faults := [*broken_links(folder), *undescribed(modules)]:
        sys.exit("\n".join(faults))
    print(f"The Python reference is at {folder / 'index.html'}")


if __name__ == "__main__":
    main()
