import ast
import subprocess
import sys

import pytest

from tests.support import ROOT, case_path

LAYERS = [
    {"algebra"},
    {"network"},
    {"graph"},
    {"compile"},
    {"transform"},
    {"formats"},
    {"analysis"},
    {"checking", "planning"},
    {"views"},
    {"cli"},
]
HEIGHT = {package: height for height, layer in enumerate(LAYERS) for package in layer}
MODULES = sorted(path.relative_to(ROOT) for path in ROOT.glob("maxrail/*/**/*.py"))


def packages_imported(module):
    for node in ast.walk(ast.parse((ROOT / module).read_text(encoding="utf-8"))):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        yield from (name.split(".")[1] for name in names if name.startswith("maxrail."))


def test_imports_point_only_downwards():
    upwards = [
        (str(module), package)
        for module in MODULES
        for package in packages_imported(module)
        if HEIGHT[package] > HEIGHT[module.parts[1]]
    ]
    assert upwards == []


@pytest.mark.parametrize("package", ["analysis", "checking", "planning"])
def test_no_analysis_reads_files(package):
    modules = [module for module in MODULES if module.parts[1] == package]
    assert [str(module) for module in modules if "formats" in packages_imported(module)] == []


def test_analyzing_a_small_network_loads_no_slow_library():
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "maxrail",
        "analyze",
        case_path("intercity"),
    ]
    imports = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    assert " numpy" in imports
    assert [name for name in ("scipy", "networkx", "matplotlib", "jinja2") if name in imports] == []
