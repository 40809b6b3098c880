"""From a problem and a plan to a picture, in a file or in a notebook."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .._base import checks as check
from .._core import ProblemError
from .._io.files.atomic import atomic_write
from .._io.files.paths import FilePath, as_path
from .._io.plans.loading import well_formed
from .._plan import Plan, QuadrupedPlan, RobotPlan
from .._plan.core_plan import check_team_size
from .._problem import Problem, QuadrupedProblem

if TYPE_CHECKING:  # the drawing code loads on use
    from .scene import Scene

_KINDS = {".png": "png", ".svg": "svg", ".gif": "gif", ".html": "html", ".htm": "html"}
_MOST_RUNS = 1000


@dataclass(frozen=True)
class Page:
    """The HTML page, as a notebook displays it: in a frame of its own, with no access to the notebook."""

    source: str = field(repr=False)

    def _repr_html_(self) -> str:
        import html  # slow to load

        style = "width: 100%; height: 680px; border: 0"
        return (
            f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.source)}"></iframe>'
        )


def show(
    problem: Problem | QuadrupedProblem,
    plan: Plan[Any, Any] | None = None,
    path: FilePath | None = None,
    *,
    runs: int | None = None,
) -> Page | None:
    """Draw a problem, with its plan if there is one. The plan is certified afresh for the picture.

    Args:
        path: a file that ends in .png, .svg, .gif or .html. All but .html need the extra [plot]. Without a
            path, the result is the HTML page as an object that Jupyter displays.
        runs: simulated runs to draw; by default 20 in a page and none in an image. Fleets get fewer.
    """
    from .page import page

    target = None if path is None else as_path(path)
    kind = "html" if target is None else _KINDS.get(target.suffix.lower())
    if kind is None:
        raise check.refusal("the path", str(path), "a name that ends in .png, .svg, .gif or .html")
    if runs is not None:
        runs = check.integer("runs", runs, 0, _MOST_RUNS)
    scene = _scene(problem, plan, runs if kind == "html" else runs or 0)
    if target is None:
        return Page(page(scene))
    content = page(scene).encode() if kind == "html" else _image(scene, kind)
    with atomic_write(target) as file:
        file.write(content)
    return None


def notebook_html(plan: Plan[Any, Any]) -> str:
    from .page import page

    return Page(page(_scene(plan.problem, plan, None)))._repr_html_()


def _scene(problem: object, plan: Plan[Any, Any] | None, runs: int | None) -> Scene:
    from . import gaussian, quadrupeds

    if not isinstance(problem, Problem | QuadrupedProblem):
        raise check.refusal("problem", problem, "a Problem or a QuadrupedProblem (see load_problem)")
    if plan is not None and not isinstance(plan, Plan):
        raise check.refusal("plan", plan, "a Plan; to draw a problem alone, call show(problem, path=...)")
    if plan is None or not plan.robots:
        scene = (
            gaussian.problem_scene(problem)
            if isinstance(problem, Problem)
            else quadrupeds.problem_scene(problem)
        )
        if plan is None:
            return scene
        caption = f"{scene.caption}. No plan ({plan.status}): {plan.reason}"
        return dataclasses.replace(scene, caption=caption, place=_place(plan, len(scene.low)))
    plan = well_formed(plan)
    check_team_size(problem, len(plan.robots))
    if not isinstance(plan.robots[0], RobotPlan if isinstance(problem, Problem) else QuadrupedPlan):
        raise ProblemError("the plan is for another kind of robot than the problem")
    if isinstance(problem, Problem):
        return gaussian.plan_scene(problem, plan, runs)
    return quadrupeds.plan_scene(problem, plan)


def _place(plan: Plan[Any, Any], dim: int) -> check.Floats | None:
    place = plan.statistics.get("place")
    return None if place is None else check.point("the place in the plan's statistics", place, (dim,))


def _image(scene: Scene, kind: str) -> bytes:
    try:
        from .animation import gif
        from .still import image
    except ModuleNotFoundError as error:
        raise ProblemError(
            f"a .{kind} picture needs {error.name}: install the extra [plot], or ask for .html"
        ) from None
    return gif(scene) if kind == "gif" else image(scene, kind)
