"""A tiny run of `ccmrmp bench paper`."""

import numpy as np
import pytest
from PIL import Image

from ccmrmp_fast import risk
from ccmrmp_fast._bench.paper import planners
from ccmrmp_fast._cli import main
from study_jobs import rows


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("paper")
    flags = "--seeds 1 --most-robots 2 --pairs 600 --time-limit 20 --processes 1 -o"
    assert main(["bench", "paper", *flags.split(), str(path)]) == 0
    return path


def test_table_1_has_the_papers_figures_beside_ours(folder):
    table = {(row["model"], row["method"]): row for row in rows(folder / "table1.csv")}
    assert len(table) == 14
    assert {row["success_rate"] for row in table.values()} == {"1.0"}
    assert table["single_integrator", "M.2.1"]["paper_seconds"] == "0.68"
    assert table["unicycle", "M.2.2(10)"]["paper_seconds"] == "0.83"
    assert table["unicycle", "default"]["paper_seconds"] == ""
    ran = {
        (run["planner"], run["low_level"], run["checker"], run["allocation"])
        for run in rows(folder / "runs.csv")
    }
    assert {("cbs", "sst", "polytope", "adaptive"), ("centralized", "sst", "contour", "pooled")} <= ran


def test_figure_4_ranks_the_checkers(folder):
    found = {
        row["method"]: float(row["conservatism"])
        for row in rows(folder / "figure4.csv")
        if row["space"] == "5.0"
    }
    assert found["M.1"] > found["M.2.1"] > found["M.2.2(2)"] > found["M.2.2(20)"] >= found["exact"]
    assert abs(found["exact"]) < 0.01


def test_simulations_stay_under_the_certificates(folder):
    table = rows(folder / "monte_carlo.csv")
    assert len(table) == 19
    for row in table:
        bound = float(row["mission_risk"])
        assert float(row["simulated_mission_risk"]) <= bound + 4 * np.sqrt(bound / 500) + 2 / 500


@pytest.mark.parametrize("part", ["table1", "figure4", "figure6", "centralized", "monte_carlo"])
def test_each_part_has_a_plot(folder, part):
    with Image.open(folder / f"{part}.png") as image:
        assert (
            max(max(rgba[:3]) - min(rgba[:3]) for _, rgba in image.getcolors(1 << 20)) > 100
        )  # data, in colour


@pytest.mark.parametrize(("kind", "count"), [("env8", 8), ("env32obs", 20), ("env32", 30)])
@pytest.mark.parametrize("checker", ["contour", "polytope", "grid"])
def test_the_papers_checkers_let_unicycles_wait_at_their_starts(kind, count, checker):
    problem = planners.problem_of(planners.Cell("figure6", kind, "unicycle", count, "", {}), {})
    starts, radius = np.array([robot.start[:2] for robot in problem.robots]), problem.robots[0].radius
    settled, share = 0.23**2 * np.eye(2), risk.equal_share(problem)
    first, second = np.triu_indices(count, 1)
    offsets = starts[first] - starts[second]
    assert risk.pair_risk(offsets, settled, settled, 2 * radius, checker=checker).max() < share
    assert risk.obstacle_risk(problem.workspace, starts, settled, radius, checker=checker).max() < share


def test_an_unsolvable_cell_on_a_users_files_is_reported(tmp_path, capsys):
    (tmp_path / "a.map").write_text("type octile\nheight 3\nwidth 9\nmap\n" + ".@.......\n" * 3)
    (tmp_path / "a.scen").write_text("version 1\n0\tx\t9\t3\t0\t1\t8\t1\t8\n0\tx\t9\t3\t4\t1\t7\t1\t3\n")
    files = [str(tmp_path / name) for name in ("a.map", "a.scen")]
    flags = "--only centralized --seeds 1 --most-robots 2 --processes 1 -o"
    assert main(["bench", "paper", "--env32obs", *files, *flags.split(), str(tmp_path)]) == 0
    row = rows(tmp_path / "centralized.csv")[0]
    assert (row["success_rate"], row["infeasible"], row["paper_success_rate"]) == ("0.0", "1", "1.0")
    assert row["reason"] in capsys.readouterr().out
