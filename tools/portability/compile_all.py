"""Passes a folder that `voigt shaders` wrote through every compiler. See scripts/portability."""

import argparse
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatch
from functools import partial
from pathlib import Path

import compilers
import tint
from compilers import Rejection, Translation

ENTRY_MARK = "// Entry point: "
Compiler = Callable[[Path, Translation], str]
Verdicts = dict[str, str | Rejection]

# wgpu has f64 on Vulkan alone.
FOR_F32: dict[str, Compiler] = {"FXC": compilers.fxc, "DXC": compilers.dxc}
FOR_BOTH: dict[str, Compiler] = {
    "AMD Navi 21": partial(compilers.radeon, "navi21"),
    "AMD Vega 10": partial(compilers.radeon, "vega10"),
}
AMD_FIGURES = "regs waves instr."
COLUMNS = {"FXC": "instr.", "DXC": "      ", "Tint": "      "} | dict.fromkeys(
    FOR_BOTH, AMD_FIGURES
)


def modules_in(folder: Path, patterns: list[str]) -> list[Path]:
    """The complete modules that match, with a user's shader built on each library."""
    own = Path(__file__).with_name("user.wgsl").read_text()
    for precision in ("f32", "f64"):
        library = (folder / f"voigt.{precision}.wgsl").read_text()
        (folder / f"user.{precision}.wgsl").write_text(f"{ENTRY_MARK}main\n{library}{own}")
    modules = [path for path in folder.glob("*.wgsl") if not path.name.startswith("voigt.")]
    for pattern in patterns:
        if not any(fnmatch(path.stem, pattern) for path in modules):
            sys.exit(f"{pattern} matches none of: {' '.join(sorted(p.stem for p in modules))}")
    chosen = [path for path in modules if any(fnmatch(path.stem, each) for each in patterns)]
    return sorted(chosen, key=lambda path: (path.suffixes, path.name))


def entry_of(module: Path) -> str:
    return module.read_text().partition("\n")[0].removeprefix(ENTRY_MARK)


def is_f32(module: Path) -> bool:
    return module.stem.endswith(".f32")


def compile_natively(translator: Path, tools: Path, module: Path) -> Verdicts:
    try:
        translation = compilers.translate(translator, module, entry_of(module))
    except Rejection as rejection:
        return dict.fromkeys(FOR_BOTH, rejection)
    verdicts: Verdicts = {}
    for name, compiler in (FOR_F32 | FOR_BOTH if is_f32(module) else FOR_BOTH).items():
        try:
            verdicts[name] = compiler(tools, translation)
        except Rejection as rejection:
            verdicts[name] = rejection
    return verdicts


def print_row(name: str, cells: Verdicts) -> None:
    texts = {key: "FAILED" if isinstance(cell, Rejection) else cell for key, cell in cells.items()}
    row = "   ".join(texts.get(key, "").rjust(len(legend)) for key, legend in COLUMNS.items())
    print(f"{name:32}{row}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("folder", "translator", "tools"):
        parser.add_argument(name, type=Path)
    parser.add_argument("patterns", nargs="*", default=["*"])
    args = parser.parse_args()
    modules = modules_in(args.folder, args.patterns)

    for_tint = {path.stem: (path.read_text(), entry_of(path)) for path in modules if is_f32(path)}
    by_tint = tint.objections(for_tint) if for_tint else {}
    print_row("", {name: name for name in COLUMNS})
    print_row("module", dict(COLUMNS))
    failures = []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = pool.map(partial(compile_natively, args.translator, args.tools), modules)
        for module, verdicts in zip(modules, results, strict=True):
            if is_f32(module):
                objection = by_tint[module.stem]
                verdicts["Tint"] = "ok" if objection is None else Rejection(objection)
            print_row(module.stem, verdicts)
            rejections = {key: why for key, why in verdicts.items() if isinstance(why, Rejection)}
            failures += [f"{module}: {key}: {why}" for key, why in rejections.items()]
    if failures:
        sys.exit("\n" + "\n".join(failures))
    print(f"\nEvery compiler accepts the {len(modules)} modules, and none spills.")


if __name__ == "__main__":
    main()
