"""Checks every claim that a plan makes. A finding is a pair of its kind and a sentence."""

import dataclasses

import numpy as np
from scipy import ndimage
from scipy.special import bdtrc

import ccmrmp_fast as cc

from .closed_loop import ClosedLoop, held, root, rounding
from .geometry import contacts, distance, norm, solids
from .models import MODELS, dynamics

# A few runs raise a suspicion, and many fresh ones must confirm it. With 1,000 claims in a plan, the chance
# of a false alarm in 20,000 problems is below 1,000 × 20,000 × 1e-11.
SUSPECT, CONFIRM = 2e-3, 1e-11
RUNS, MORE_RUNS, DRAWS = 200, 4000, 4000
LOADING = 1e-12  # that of the filter which the guarantee assumes


def judge(problem, plan, seed=0):
    """The findings on a solved plan."""
    steps = len(plan.certificate.risk_by_step) - 1
    moving = [motion.states for motion in plan.robots] + [other.positions for other in problem.traffic]
    if steps < max(map(len, moving)) - 1:
        return [("horizon", f"the certificate ends at step {steps}, before the last move")]
    rng, loop = np.random.default_rng(seed), ClosedLoop(problem, plan, steps)
    roots = loop.position_roots()
    findings = [*_motion(problem, plan, loop), *_figures(problem, plan)]
    if any(_covariances(problem, plan, roots)):
        # With exact sensors the textbook filter can be unstable, and the least loading then changes its gain.
        roots = loop.position_roots(LOADING)
        findings += _covariances(problem, plan, roots)
    findings += _tested(lambda runs: _whole_runs(problem, plan, loop, rng, runs), RUNS, MORE_RUNS)
    if steps and not loop.doubtful.any():
        findings += _tested(lambda runs: _one_step(problem, plan, loop, roots, rng, runs), DRAWS, 50 * DRAWS)
    return findings


def _motion(problem, plan, loop):
    workspace, slack = problem.workspace, rounding(problem)
    for robot, motion in zip(problem.robots, plan.robots, strict=True):
        (A, B), states, dim = dynamics(robot, problem.dt), motion.states, workspace.dim
        tolerance = np.where(np.arange(len(A)) < dim, slack, slack / problem.dt**2)
        middle, half = (workspace.min + workspace.max) / 2, (workspace.max - workspace.min) / 2
        rules = MODELS[robot.model].limits(robot, motion, problem.dt) | {
            "the start": (states[0] - np.r_[robot.start, np.zeros(len(A) - len(robot.start))], tolerance),
            "the dynamics": (states[1:] - states[:-1] @ A.T - motion.controls @ B.T, tolerance),
            "ending at rest": (A @ states[-1] - states[-1], tolerance),
            "the workspace": (states[:, :dim] - middle, half),
            "stability": (np.linalg.eigvals(A - B @ motion.gain), 1),
        }
        if robot.gain is not None:
            rules["the given gain"] = motion.gain - robot.gain, 1e-8 * np.abs(robot.gain).max()
        for rule, (values, limit) in rules.items():
            if not np.all(np.abs(values) <= limit * (1 + 1e-6)):
                yield "motion", f"{robot.name} breaks the rule of {rule}"
    paths = [*loop.nominal, *(held(other.positions, loop.steps) for other in problem.traffic)]
    for index, body in enumerate(contacts(problem, [path.T[..., None] for path in paths], slack)):
        if body.ever.any():
            yield "motion", f"the nominal body of robot {index} touches something"


def _figures(problem, plan):
    proof, again = plan.certificate, cc.verify(problem, plan, threads=1)
    rules = {
        "it holds": proof.holds and not proof.faults,
        "max_risk ≤ 1 − p_safe": proof.max_risk <= 1 - problem.p_safe + 1e-15,
        "min_goal_probability ≥ p_safe": proof.min_goal_probability >= problem.p_safe,
        "mission_risk ≤ 1 − p_mission": proof.mission_risk <= 1 - (problem.p_mission or 0) + 1e-15,
        "max_risk is the highest by step": proof.max_risk == proof.risk_by_step.max(),
        "max_risk is the highest by robot": proof.max_risk == proof.max_risk_by_robot.max(),
        "mission_risk is the highest": proof.mission_risk == proof.mission_risk_by_robot.max(),
        "min_goal_probability is the least": proof.min_goal_probability
        == min(proof.goal_probability_by_robot),
    }
    yield from (("figures", f"it is false that {rule}") for rule, holds in rules.items() if not holds)
    for field in ("holds", "max_risk", "mission_risk", "min_goal_probability"):
        if not np.isclose(getattr(proof, field), getattr(again, field), rtol=1e-9, atol=1e-15):
            yield "verify", f"{field} is {getattr(proof, field)}, but verify gives {getattr(again, field)}"
    bound = plan.statistics.get("lower_bound", 0) * (1 - 1e-9)
    for rival in (plan, *_cut_short(problem, plan, bound)):
        if rival.flowtime < bound and cc.verify(problem, rival, threads=1):
            yield "lower_bound", f"it is {bound:.6g}, but a plan of flowtime {rival.flowtime:.6g} holds"


def _cut_short(problem, plan, bound):
    """Plans in which a robot that can stop at once does so early enough to beat the bound."""
    cut = int((plan.flowtime - bound) / plan.dt) + 1
    for index, motion in enumerate(plan.robots):
        if 0 < cut <= len(motion.controls) and motion.states.shape[1] == problem.workspace.dim:
            robots = list(plan.robots)
            robots[index] = dataclasses.replace(
                motion, states=motion.states[:-cut], controls=motion.controls[:-cut], covariances=None
            )
            yield dataclasses.replace(plan, robots=tuple(robots))


def _covariances(problem, plan, roots):
    true = roots @ roots.transpose(0, 1, 3, 2)
    for index, motion in enumerate(plan.robots):
        lack = np.linalg.eigvalsh(true[:, index] - motion.covariances)[:, -1]
        size = np.trace(true[:, index], axis1=1, axis2=2)
        if not np.all(lack <= 1e-4 * size + 1e-9 * size.max() + rounding(problem) ** 2):
            step = lack.argmax()
            lacks = f"lacks {lack[step]:.3g} of a variance of {size[step]:.3g}"
            yield "covariance", f"{motion.name} {lacks} at step {step}"


def _tested(claims, runs, more_runs):
    """`claims(runs)` gives each kind's counts of failed runs, and the bounds on their probabilities."""

    def unlikely(runs, level):
        for kind, (counts, bounds) in claims(runs).items():
            counts, bounds = np.broadcast_arrays(counts, np.clip(bounds, 1e-15, 1))
            tails = np.where(counts > 0, bdtrc(np.maximum(counts - 1, 0), runs, bounds), 1)
            if tails.size and not tails.min() >= level:
                at = np.unravel_index(tails.argmin(), tails.shape)
                rates = f"at most {bounds[at]:.3g} is claimed, and {counts[at] / runs:.3g} simulated"
                yield kind, f"robot {at[0]}{f', step {at[1] + 1}' if at[1:] else ''}: {rates}"

    return list(unlikely(more_runs, CONFIRM)) if any(unlikely(runs, SUSPECT)) else []


def _traffic(problem, steps, rng, runs):
    """Its errors' correlation over time is unknown, so each run is at random independent or constant."""
    constant, paths = rng.random(runs) < 0.5, []
    for other in problem.traffic:
        noise = rng.standard_normal((len(steps), problem.workspace.dim, runs))
        noise[:, :, constant] = noise[:1, :, constant]
        errors = root(held(other.covariances, max(steps))[steps]) @ noise
        paths.append((held(other.positions, max(steps))[steps, :, None] + errors).transpose(1, 0, 2))
    return paths


def _goals(problem, plan, ends):
    """The runs that end outside each goal, and the bounds on that."""
    counts = [
        np.sum(norm(end - robot.goal[:, None]) > robot.goal_radius + rounding(problem))
        for robot, end in zip(problem.robots, ends, strict=True)
    ]
    return counts, 1 - plan.certificate.goal_probability_by_robot


def _whole_runs(problem, plan, loop, rng, runs):
    proof, paths = plan.certificate, loop.simulate(rng, runs)
    traffic = _traffic(problem, np.arange(loop.steps + 1), rng, runs)
    bodies = contacts(problem, [*paths, *traffic], rounding(problem))
    by_step = np.minimum(proof.risk_by_step[1:], proof.max_risk_by_robot[:, None])
    return {
        "step risk": ([body.at_step[1:].sum(axis=1) for body in bodies], by_step),
        "goal": _goals(problem, plan, paths[:, :, -1]),
        "mission risk": ([body.ever.sum() for body in bodies], proof.mission_risk_by_robot),
    }


def _one_step(problem, plan, loop, roots, rng, runs):
    """Where no measurement can be missed, positions are Gaussian, and one step is cheap to draw often."""

    def positions(step):
        stacked = roots[step].reshape(-1, roots.shape[-1])
        errors = root(stacked @ stacked.T) @ rng.standard_normal((len(stacked), runs))
        return loop.nominal[:, step, :, None] + errors.reshape(len(loop.nominal), -1, runs)

    proof, step = plan.certificate, 1 + plan.certificate.risk_by_step[1:].argmax()
    paths = [*positions(step)[:, :, None], *_traffic(problem, [step], rng, runs)]
    counts = [body.at_step.sum() for body in contacts(problem, paths, rounding(problem))]
    return {
        "step risk": (counts, proof.max_risk_by_robot),
        "goal": _goals(problem, plan, positions(loop.steps)),
    }


def judge_infeasible(problem, plan, time_limit=0.03):
    """Looks for a plan that holds all the same: one for the problem with less noise and smaller goals.

    Unless the reason names the gain as its assumption, stiffer gains are tried too.
    """
    for robot in problem.robots:
        if f"robot {robot.name} is walled off" in plan.reason:
            return [("infeasible", f"there is a way, though: {plan.reason}")] * _connected(problem, robot)
    quiet = dict.fromkeys(("Q", "R", "start_cov", "C")) | {"sensing": "everywhere"}
    quiet |= dict.fromkeys(("process_std", "sensor_std", "start_std"), 1e5 * rounding(problem))
    robots = [dataclasses.replace(r, goal_radius=r.goal_radius / 8, **quiet) for r in problem.robots]
    easier = dataclasses.replace(problem, robots=robots, p_mission=None, cooperative=None)
    found = cc.solve(easier, threads=1, time_limit=time_limit)
    if found.status != "solved":
        return []
    rivals = [found.robots]
    if "gain" not in plan.reason:
        rivals.append([_stiffer(r, m, problem.dt) for r, m in zip(problem.robots, found.robots, strict=True)])
    if any(
        cc.verify(problem, cc.Plan("solved", problem.dt, tuple(motions)), threads=1) for motions in rivals
    ):
        return [("infeasible", f"a plan holds, though: {plan.reason}")]
    return []


def _connected(problem, robot):
    """Whether cells in which the body is free everywhere join the start to the goal."""
    space, cells = problem.workspace, 120 if problem.workspace.dim == 2 else 30
    side = (space.max - space.min) / cells
    points = (space.min + side * (np.indices([cells] * space.dim).T + 0.5)).T
    shapes, need = solids(space), robot.radius + np.linalg.norm(side) / 2
    shapes += [cc.Sphere(other.positions[-1], other.radius) for other in problem.traffic]
    free = np.all([distance(shape, points) > need for shape in shapes] or np.ones_like(points), axis=0)
    if space.walls:
        free &= distance(cc.Box((space.min + space.max) / 2, space.max - space.min), points) < -need
    parts, _ = ndimage.label(free)
    part = parts[tuple(((robot.start[: space.dim] - space.min) // side).astype(int).clip(0, cells - 1))]
    return bool(part and part in parts[distance(cc.Sphere(robot.goal, robot.goal_radius), points) < 0])


def _stiffer(robot, motion, dt):
    """With the gain that removes an error in one step, if there is one and the robot is free to use it."""
    A, B = dynamics(robot, dt)
    if robot.gain is not None or len(A) > B.shape[1]:
        return motion
    return dataclasses.replace(motion, gain=np.linalg.pinv(B) @ A)
