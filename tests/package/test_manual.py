"""The examples in the README, the docs and examples/ run."""

import re
import runpy
import shlex
from pathlib import Path

import numpy as np
import pytest

import ccmrmp_fast as cc
import puzzles
from ccmrmp_fast import _cli

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for code in blocks(page, "python"):
        exec(compile(code, str(page), "exec"), names)


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda script: script.name)
def test_example_scripts_run(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if "mujoco" in script.name:
        pytest.importorskip("mujoco")
    monkeypatch.setattr("sys.argv", [str(script), *["plan.png"] * script.name.startswith("draw")])
    runpy.run_path(str(script), run_name="__main__")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def commands(page):
    lines = (part for block in blocks(page, "sh") for line in block.splitlines() for part in line.split("&&"))
    return [words[1:] for line in lines if (words := shlex.split(line, comments=True))[:1] == ["ccmrmp"]]


def lay_out_files():
    """Whatever the manual's commands take for granted."""
    rows = "\n".join(["." * 32] * 32)
    Path("floor.map").write_text(f"type octile\nheight 32\nwidth 32\nmap\n{rows}\n")
    places = [(2 + 4 * (i % 7), 2 + 4 * (i // 7)) for i in range(40)]
    trips = [f"0\tfloor.map\t32\t32\t{x}\t{y}\t{y + 2}\t{x + 2}\t1" for x, y in places]
    Path("floor.scen").write_text("\n".join(["version 1", *trips]))
    problem = puzzles.ring(2, radius=1.5)
    for name in ("problem", "floor", "crossing", "doors"):
        cc.save_problem(problem, f"{name}.yaml")
    cc.solve(problem).save("plan.json")


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_commands_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lay_out_files()
    for words in commands(page):
        if "--scheduler" in words or words[:2] == [
            "bench",
            "paper",
        ]:  # a cluster, or minutes: see tests/bench
            assert _cli._parse(words).run
        else:
            assert _cli.main(words) == 0, words


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "yaml")], ids=lambda page: page.name)
def test_problem_files_are_solved(page, tmp_path):
    for name in ("yard.csv", "heights.csv"):
        np.savetxt(tmp_path / name, np.zeros((81, 181)), delimiter=",")
    for text in blocks(page, "yaml"):
        (tmp_path / "problem.yaml").write_text(text, encoding="utf-8")
        assert cc.solve(cc.load_problem(tmp_path / "problem.yaml")).status == "solved"
