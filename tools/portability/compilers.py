"""FXC, DXC and AMD's compiler, each run on one module."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

PATIENCE = 300
RADEON_DRIVERS = Path("/usr/share/vulkan/icd.d")


class Rejection(Exception):
    """A compiler refused a module, or made something of it that we do not accept."""


@dataclass
class Translation:
    """A module as wgpu hands it to a driver."""

    entry: str
    bindings: list[str]
    spirv: Path
    hlsl: Path


def run(command: list[str | Path], given: bytes = b"", **variables: str) -> str:
    """The standard output of a command that succeeds."""
    try:
        done = subprocess.run(
            command,
            check=False,
            input=given,
            capture_output=True,
            timeout=PATIENCE,
            env=os.environ | variables,
        )
    except subprocess.TimeoutExpired:
        raise Rejection(f"no answer in {PATIENCE} s") from None
    if done.returncode != 0:
        lines = done.stderr.decode(errors="replace").splitlines()
        errors = [line for line in lines if "error" in line.lower()] or lines
        raise Rejection("\n".join(errors[:3]) or f"exit status {done.returncode}")
    return done.stdout.decode(errors="replace")


def translate(translator: Path, module: Path, entry: str) -> Translation:
    bindings = run([translator, module, entry, module]).split()
    return Translation(entry, bindings, Path(f"{module}.spv"), Path(f"{module}.hlsl"))


def direct3d(tools: Path, compiler: str, module: Translation) -> str:
    library = f"microsoft_{compiler}.dll"
    command: list[str | Path] = ["wine", tools / "direct3d.exe", compiler, library, "main"]
    return run(command, module.hlsl.read_bytes())


def fxc(tools: Path, module: Translation) -> str:
    """The number of instructions."""
    listing = direct3d(tools, "fxc", module)
    # FXC takes v[i] as a dot product with a row of the identity, and 0 × ∞ is NaN.
    if re.search(r"^\s*dp[234] .*icb\[", listing, re.MULTILINE):
        raise Rejection("a vector is indexed by a variable, which is wrong beside an infinity")
    count = re.search(r"Approximately (\d+) instruction", listing)
    if not count:
        raise Rejection("the listing has no count of instructions")
    return count[1]


def dxc(tools: Path, module: Translation) -> str:
    direct3d(tools, "dxc", module)
    return "ok"


def radeon(family: str, tools: Path, module: Translation) -> str:
    """Vector registers, the waves that then fit on a SIMD unit, and instructions."""
    output = run(
        [tools / "radeon", module.entry, *module.bindings],
        module.spirv.read_bytes(),
        RADV_FORCE_FAMILY=family,
        VK_ICD_FILENAMES=":".join(map(str, RADEON_DRIVERS.glob("radeon_icd*.json"))),
        MESA_SHADER_CACHE_DISABLE="true",
    )
    found = {name: int(value) for name, value in re.findall(r"^(.+)=(\d+)$", output, re.MULTILINE)}
    spills = [name for name in ("Spilled VGPRs", "Spilled SGPRs", "Scratch size") if found[name]]
    if spills:
        raise Rejection("it spills: " + ", ".join(f"{name} {found[name]}" for name in spills))
    return f"{found['VGPRs']:4} {found['Subgroups per SIMD']:5} {found['Instructions']:6}"
