"""The package's layers run one way, and its public surface is what was promised."""

import ast
import graphlib
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import ccmrmp_fast as cc

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "python" / "ccmrmp_fast"


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


def test_python_modules_have_no_import_cycle():
    files = {module_name(path): path for path in PACKAGE.rglob("*.py")}
    imports = {name: set() for name in files}
    for name, path in files.items():
        package = name if path.name == "__init__.py" else name.rpartition(".")[0]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = resolve_name("." * node.level + (node.module or ""), package)
                for alias in node.names:
                    inner = f"{base}.{alias.name}"
                    if inner != "ccmrmp_fast._core":
                        imports[name].add(inner if inner in files else base)
    assert imports["ccmrmp_fast._solve"]
    graphlib.TopologicalSorter(imports).prepare()


def test_core_folders_use_only_those_below_them():
    below = {
        "base": set(),
        "simd": {"base"},
        "geometry": {"base", "simd"},
        "belief": {"base", "simd", "geometry"},
        "models": {"base", "simd", "geometry", "belief"},
        "risk": {"base", "simd", "geometry", "belief"},
        "execution": {"base", "simd", "geometry", "belief", "models"},
        "certificate": {"base", "simd", "geometry", "belief", "models", "execution", "risk"},
        "feasibility": {"base", "simd", "geometry", "belief", "models", "risk"},
        "roadmap": {"base", "simd", "geometry", "belief", "risk"},
        "search": {"base", "simd", "geometry", "belief", "models", "risk", "feasibility", "roadmap"},
        "crowd": {"base", "simd", "geometry", "belief", "models", "risk", "roadmap", "search"},
        "wheeled": {
            "base",
            "geometry",
            "belief",
            "models",
            "risk",
            "feasibility",
            "roadmap",
            "search",
            "crowd",
        },
        "fleet": {"base", "belief", "models", "feasibility", "wheeled"},
        "legged": {"base", "simd", "geometry"},
    }
    core = ROOT / "src" / "ccmrmp"
    assert {folder.name for folder in core.iterdir()} == set(below)
    for path in core.rglob("*.?pp"):
        folder = path.relative_to(core).parts[0]
        text = path.read_text(encoding="utf-8")
        if text.startswith("// Forwarding header"):
            continue
        used = set(re.findall(r'#include "ccmrmp/(\w+)/', text))
        assert "ccmrmp/risk/certificate.hpp" not in text, path
        assert used <= below[folder] | {folder}, path


def test_only_the_registry_knows_the_kinds_of_robot():
    sources = [*(ROOT / "src").rglob("*.?pp"), *(ROOT / "ext").glob("*.?pp")]
    naming = {path.name for path in sources if "ModelKind::" in path.read_text(encoding="utf-8")}
    assert naming == {"problem.hpp", "registry.cpp"}


def test_the_certificate_includes_no_steering():
    pending, reached = list((ROOT / "src" / "ccmrmp" / "certificate").iterdir()), set()
    pending.append(ROOT / "src" / "ccmrmp" / "models" / "linear_motion_rules.cpp")
    while pending:
        headers = set(re.findall(r'#include "(ccmrmp/.*)"', pending.pop().read_text(encoding="utf-8")))
        pending += [ROOT / "src" / header for header in headers - reached]
        reached |= headers
    assert "ccmrmp/models/robot_model.hpp" in reached
    assert not reached & {f"ccmrmp/models/{name}.hpp" for name in ("dynamics", "speed_profile", "braking")}


def test_importing_loads_nothing_heavy():
    script = "import sys, ccmrmp_fast; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "ccmrmp_fast._solve" in loaded
    assert not loaded & {"scipy", "matplotlib", "PIL", "tqdm", "dask", "distributed", "rosbags"}


def test_every_public_name_is_listed_and_documented():
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    public = {name for name in dir(cc) if not name.startswith("_")} - {"risk", "cython_risk"}
    assert public == set(cc.__all__) - {"__version__"}
    assert [name for name in public if not re.search(rf"\b{name}\b", manual)] == []
