"""Reads the C interface from its Rust sources, for the generators of the header and the module."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from generated import ROOT

# In the order of the header.
SOURCES = ["status", "scalars", "device", "batches", "model"]

ITEM = re.compile(
    r"^(?P<comment>(?:///.*\n)*)(?:"
    r"pub const (?P<constant>\w+): c_int = (?P<value>\d+);"
    r"|pub struct (?P<handle>\w+) \{"
    r'|#\[unsafe\(no_mangle\)\]\npub (?:unsafe )?extern "C" fn (?P<function>\w+)'
    r"\((?P<arguments>[^)]*)\)(?: -> (?P<result>[^{]+))? \{)",
    re.MULTILINE,
)


@dataclass
class Constant:
    comment: str
    name: str
    value: int


@dataclass
class Handle:
    comment: str
    name: str


@dataclass
class Function:
    comment: str
    name: str
    arguments: dict[str, str]
    """The Rust type of each."""
    result: str | None


Item = Constant | Handle | Function


def sections() -> Iterator[tuple[str, list[Item]]]:
    """Each source's opening comment and public items."""
    for name in SOURCES:
        source = (ROOT / f"c/src/{name}.rs").read_text(encoding="utf-8")
        items = [item(found) for found in ITEM.finditer(source)]
        if sum(isinstance(found, Function) for found in items) != source.count("no_mangle"):
            raise ValueError(f"a function in {name}.rs is not written in the usual form")
        yield " ".join(" ".join(re.findall(r"^//!(.*)", source, re.MULTILINE)).split()), items


def item(found: re.Match[str]) -> Item:
    comment = " ".join(found["comment"].replace("///", "").split())
    if found["constant"]:
        return Constant(comment, found["constant"], int(found["value"]))
    if found["handle"]:
        return Handle(comment, found["handle"])
    arguments = dict(re.findall(r"(\w+): ([^,\n]+)", found["arguments"]))
    return Function(comment, found["function"], arguments, found["result"])


def filled(template: str, notice: str, **parts: str) -> str:
    """A template in c/, with each @PART@ replaced."""
    text = (ROOT / "c" / template).read_text(encoding="utf-8")
    for name, part in parts.items():
        text = text.replace(f"@{name.upper()}@", part)
    return f"{notice}\n{text}"
