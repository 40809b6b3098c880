"""Kalman filtering in plain NumPy, by the textbook, to compare the core with."""

from __future__ import annotations

from types import SimpleNamespace

import numpy as np
from scipy.linalg import block_diag


def matrices(robot, dt=0.2):
    dim = len(robot.goal)
    if robot.model == "linear":
        A, B = robot.A, robot.B
    elif robot.model == "single_integrator":
        A, B = np.eye(dim), dt * np.eye(dim)
    else:
        A, B = np.kron([[1, dt], [0, 1]], np.eye(dim)), np.kron([[dt * dt / 2], [dt]], np.eye(dim))
    C = np.eye(len(A)) if robot.C is None else robot.C
    defaults = {
        "Q": robot.process_std**2 * np.eye(len(A)),
        "R": robot.sensor_std**2 * np.eye(len(C)),
        "start_cov": robot.start_std**2 * np.eye(len(A)),
    }
    given = {key: getattr(robot, key) for key in defaults if getattr(robot, key) is not None}
    return SimpleNamespace(A=A, B=B, C=C, **(defaults | given))


class Stack:
    """All the robots of a plan as one linear system, in which every listed measurement arrives."""

    def __init__(self, problem, plan):
        self.problem, self.plan = problem, plan
        self.parts = [matrices(robot, problem.dt) for robot in problem.robots]
        self.A, self.Q, self.start_cov = (
            block_diag(*[getattr(part, key) for part in self.parts]) for key in ("A", "Q", "start_cov")
        )
        self.feedback = block_diag(*[p.B @ r.gain for p, r in zip(self.parts, plan.robots, strict=True)])
        self.begins = np.cumsum([0] + [len(part.A) for part in self.parts])
        self.position = self.begins[:-1, None] + np.arange(problem.workspace.dim)  # by robot and axis
        self.steps = max(len(robot.controls) for robot in plan.robots)

    def sensors(self, step):
        """C and R of all the step's measurements together."""
        identity = np.eye(len(self.A))
        rows, noises = [identity[:0]], [np.zeros((0, 0))]
        for i, (robot, part) in enumerate(zip(self.problem.robots, self.parts, strict=True)):
            fixes = self.plan.robots[i].fixes
            if robot.sensing == "everywhere" or (fixes is not None and step in fixes):
                rows.append(part.C @ identity[self.begins[i] : self.begins[i + 1]])
                noises.append(part.R)
        for when, i, j in self.plan.links:
            if when == step:
                rows.append(identity[self.position[i]] - identity[self.position[j]])
                noises.append(self.problem.cooperative.std**2 * np.eye(self.problem.workspace.dim))
        return np.vstack(rows), block_diag(*noises)

    def covariances(self):
        """Of the true state, at each step. It follows (error, estimate) jointly, with no Σ + Λ split."""
        n = len(self.A)
        identity, zero = np.eye(n), np.zeros((n, n))
        motion = np.block([[self.A, -self.feedback], [zero, self.A - self.feedback]])
        joint, miss = block_diag(self.start_cov, zero), np.hstack([identity, -identity])
        result = [self.start_cov]
        for step in range(1, self.steps + 1):
            joint = motion @ joint @ motion.T + block_diag(self.Q, zero)
            C, R = self.sensors(step)
            prior = miss @ joint @ miss.T
            L = prior @ C.T @ np.linalg.pinv(C @ prior @ C.T + R, 1e-11, hermitian=True)
            update = np.block([[identity, zero], [L @ C, identity - L @ C]])
            joint = update @ joint @ update.T + block_diag(zero, L @ R @ L.T)
            result.append(joint[:n, :n])
        return np.array(result)

    def position_covariances(self):
        """Indexed by step, robot, axis, robot and axis."""
        return self.covariances()[:, self.position[:, :, None, None], self.position]

    def nominal(self):
        """Positions by step, robot and axis."""
        steps, dim = np.arange(self.steps + 1), self.problem.workspace.dim
        return np.stack(
            [r.states[np.minimum(steps, len(r.controls)), :dim] for r in self.plan.robots], axis=1
        )

    def sample(self, runs, rng):
        """Yields true positions by run, robot and axis, for steps 1 to T."""

        def noise(covariance):
            values, vectors = np.linalg.eigh(covariance)
            return rng.standard_normal((runs, len(values))) @ (vectors * np.sqrt(values.clip(0))).T

        error, estimate, sigma = noise(self.start_cov), np.zeros((runs, len(self.A))), self.start_cov
        for step, nominal in enumerate(self.nominal()[1:], 1):
            push = estimate @ self.feedback.T
            error, estimate = error @ self.A.T - push + noise(self.Q), estimate @ self.A.T - push
            sigma = self.A @ sigma @ self.A.T + self.Q
            C, R = self.sensors(step)
            L = sigma @ C.T @ np.linalg.pinv(C @ sigma @ C.T + R, 1e-11, hermitian=True)
            estimate += ((error - estimate) @ C.T + noise(R)) @ L.T
            sigma = sigma - L @ C @ sigma
            yield nominal + error[:, self.position]


def random_covariance(rng, size, scale, rank=None):
    root = rng.normal(size=(size, size if rank is None else rank)) * scale / np.sqrt(size)
    return root @ root.T


def sampling_error(rate, runs):
    """Four and a half standard errors of a measured share, and never less than a few runs."""
    return 4.5 * np.sqrt(np.clip(rate * (1 - rate), 0, None) / runs) + 5 / runs
