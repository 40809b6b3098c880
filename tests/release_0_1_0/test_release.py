"""Programs written for release 0.1.0 keep working. Never regenerate the files here, which record it.

manual/ has the Python examples of its manual, a file for each page. .ci/cpp-example builds cpp/.
"""

import json
import pickle
import re
import runpy
from pathlib import Path

import numpy as np
import pytest

import ccmrmp_fast as cc
import public_interface
from ccmrmp_fast._bench.job import fingerprint
from file_examples import assert_same, every_key_problem, quadruped_problem

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface.json").read_text())


@pytest.mark.parametrize("script", sorted((HERE / "manual").glob("*.py")), ids=lambda script: script.stem)
def test_the_manuals_examples_run(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", [str(script)])
    runpy.run_path(str(script), run_name="__main__")


def test_every_name_keeps_its_arguments_their_order_and_their_defaults():
    today = public_interface.python_names()
    assert set(RELEASED["python"]) <= set(today)
    for name, released in RELEASED["python"].items():
        if name.startswith("cython_risk.") and not public_interface.arguments(np.add):
            continue  # older NumPy gives no ufunc a signature
        positional = [argument for argument in released if " POSITIONAL" in argument]
        assert today[name][: len(positional)] == positional, name
        assert set(released) <= set(today[name]), name
        added = set(today[name]) - set(released)
        assert not [argument for argument in added if argument.endswith(" required")], name


def test_every_flag_keeps_its_default_and_its_choices():
    today = public_interface.flags()
    for command, flags in RELEASED["flags"].items():
        for flag, (default, *choices) in flags.items():
            assert today[command][flag][0] == default, (command, flag)
            assert set(choices) <= set(today[command][flag][1:]), (command, flag)


def test_the_listed_headers_keep_their_paths():
    headers = re.findall(r"#include <(ccmrmp/.*)>", (HERE / "cpp" / "names.cpp").read_text("utf-8"))
    assert len(headers) == 9
    assert [header for header in headers if not (HERE.parents[1] / "src" / header).exists()] == []


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "2.0.0", reason="NumPy 2 pickled the arrays")
def test_pickles_open():
    saved = pickle.loads((HERE / "objects.pickle").read_bytes())
    for kind, make in (("gaussian", every_key_problem), ("quadruped", quadruped_problem)):
        problem, plan = saved[kind]
        assert_same(problem, make())
        assert cc.verify(problem, plan)
    assert saved["gaussian"][1].certificate.method == "analytic"
    assert saved["simulation"].runs == 10


def test_a_study_resumes_from_its_journal():
    assert fingerprint(every_key_problem()) == "7c00a70e27840e4bef4b"
