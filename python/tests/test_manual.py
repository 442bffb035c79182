"""Runs the manual's blocks of Python and Rust, and its `voigt` commands, on invented files.

`c/test` runs those in C and Fortran, and `scripts/test-frameworks` those that need JAX or PyTorch.
"""

import bz2
import json
import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^ *```(\w+)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
WRITTEN_FILE = re.compile(r"^cat > (\S+) <<END\n(.*?)^END$", re.MULTILINE | re.DOTALL)
NEEDS_A_FRAMEWORK = re.compile(r"^import (jax|torch)\b", re.MULTILINE)


def blocks(page):
    """The language and the text of each."""
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(language, textwrap.dedent(text)) for language, text in found]


def run(*command, timeout=600, **options):
    result = subprocess.run(
        command, capture_output=True, text=True, timeout=timeout, check=False, **options
    )
    assert result.returncode == 0, f"{command}\n{result.stdout[-2000:]}{result.stderr}"
    return result.stdout


@pytest.fixture
def files(tmp_path, write_par, command):
    """A folder with the sample list, and stand-ins for the files that the reader is to get."""
    run(command, "sample", "co.par", cwd=tmp_path)
    for name, molecule in {"h2o.par": 1, "co2.par": 2}.items():
        write_par(name, molecule)
    hitemp = bz2.compress((tmp_path / "co.par").read_bytes())
    (tmp_path / "05_HITEMP2019.par.bz2").write_bytes(hitemp)
    (tmp_path / "peaks.csv").write_text("centre,strength,sigma,gamma\n1580,1,5,5\n")
    exomol = {
        "Li2015.states": "1 0.0 1 0\n2 2147.0 3 1\n",
        "Li2015.trans": "2 1 12.0\n",
        "Li2015.pf": "".join(f"{kelvin} {0.36 * kelvin}\n" for kelvin in range(50, 3001, 50)),
        "H2.broad": "a0 0.07 0.6 0\n",
        "He.broad": "a0 0.04 0.5 0\n",
    }
    (tmp_path / "12C-16O/Li2015").mkdir(parents=True)
    for name, text in exomol.items():
        (tmp_path / f"12C-16O/Li2015/12C-16O__{name}").write_text(text)
    return tmp_path


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_python_and_commands(page, files, command, gpu):
    """A page's blocks run in order, each in a process of its own, and share only files."""
    path = f"{Path(command).parent}{os.pathsep}{os.environ['PATH']}"
    if any("voigt sample co.par" in text for _, text in blocks(page)):
        (files / "co.par").unlink()  # The page must then make it before it reads it.
    for language, text in blocks(page):
        if language == "python" and not NEEDS_A_FRAMEWORK.search(text):
            # A cluster of threads stands in for the reader's.
            code = re.sub(
                r'Client\("tcp://.*?"\)',
                "Client(processes=False, dashboard_address=None, protocol='inproc://')",
                text,
            )
            run(sys.executable, "-c", code, cwd=files)
        elif language in ("sh", "console"):
            for name, content in WRITTEN_FILE.findall(text):
                (files / name).write_text(content, encoding="utf-8")
            for line in re.findall(r"^(?:\$ )?(voigt .*)", text.replace("\\\n", ""), re.MULTILINE):
                # The GPU's own tests run the check, which takes long on a software driver.
                line = re.sub(r"^voigt check", "voigt check --help", line)
                printed = run("bash", "-c", line, cwd=files, env={**os.environ, "PATH": path})
                if language == "console" and "--digits" in line:
                    assert f"$ {line}\n{printed}" in text


def test_rust(files, gpu):
    """Each block is a module of one program. One that has no `main` is the body of one."""
    found = [text for page in PAGES for language, text in blocks(page) if language == "rust"]
    assert found
    head = "fn main() -> Result<(), Box<dyn std::error::Error>>"
    mains = [text if "fn main" in text else f"{head} {{\n{text}\nOk(())\n}}" for text in found]
    modules = [
        f"mod m{k} {{\n{text.replace('fn main', 'pub fn main')}}}" for k, text in enumerate(mains)
    ]
    calls = "".join(f"m{k}::main().unwrap();" for k in range(len(mains)))
    (files / "manual.rs").write_text("\n".join([*modules, f"fn main() {{ {calls} }}"]), "utf-8")

    # With an example, this is the build that the Rust tests use.
    targets = ["--lib", "--example", "translate"]
    built = run(
        "cargo", "build", "--locked", *targets, "--message-format=json", cwd=ROOT, timeout=3000
    )
    names = (name for line in built.splitlines() for name in json.loads(line).get("filenames", []))
    library = next(Path(name) for name in names if name.endswith("libvoigt_gpu.rlib"))
    crates = ["--extern", f"voigt_gpu={library}", "-L", library.with_name("deps")]
    run("rustc", "--edition=2024", *crates, files / "manual.rs", "--out-dir", files, cwd=ROOT)
    run(files / "manual", cwd=files)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
