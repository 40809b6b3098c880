"""The whole team as one linear system under a Kalman filter and the plan's feedback.

The error e is the true state less the nominal one. The filter's error is the true state less the estimate.
"""

import numpy as np
from scipy.linalg.lapack import dgeqrf, dgesvd

from .geometry import distance, norm
from .models import dynamics


def root(covariance):
    """F with F Fᵀ = covariance, for one or many. Eigenvalues that are mere rounding count as 0."""
    scale = np.sqrt(np.diagonal(covariance, axis1=-2, axis2=-1))[..., None]
    outer = scale * np.swapaxes(scale, -1, -2)
    values, vectors = np.linalg.eigh(covariance / np.where(outer > 0, outer, 1))
    return scale * vectors * np.sqrt(np.where(values > 1e-13, values, 0))[..., None, :]


def held(rows, steps):
    """Rows 0 to `steps`, the last one standing for those after it."""
    return rows[np.minimum(np.arange(steps + 1), len(rows) - 1)]


def _diagonal(blocks):
    result = np.zeros(np.sum([block.shape for block in blocks], axis=0))
    row = column = 0
    for block in blocks:
        result[row : (row := row + block.shape[0]), column : (column := column + block.shape[1])] = block
    return result


def _noise(matrix, std, size):
    return std * np.eye(size) if matrix is None else root(matrix)


def _decorrelating(R):
    """U with U R Uᵀ diagonal, by elimination on the row that has the largest share of its variance left."""
    U, rows = np.eye(len(R)), list(np.flatnonzero(R.diagonal() > 0))
    while rows:
        rest = U @ R @ U.T
        shares = rest.diagonal()[rows] / R.diagonal()[rows]
        if shares.max() <= 1e-13:
            break
        pivot = rows.pop(np.argmax(shares > shares.max() * (1 - 1e-12)))
        U[rows] -= np.outer(rest[rows, pivot] / rest[pivot, pivot], U[pivot])
    return U


def _nearest_regions(robot, path):
    """For each step, the robot's sensing regions from the nearest on."""
    if isinstance(robot.sensing, str):
        return [()] * len(path)
    order = np.argsort([distance(region, path.T) for region in robot.sensing], axis=0).T
    return [[robot.sensing[index] for index in row] for row in order]


class ClosedLoop:
    """A sensor is a robot's own, or a pair's link. `planned[step, sensor]` says when it is counted on."""

    def __init__(self, problem, plan, steps):
        self.problem, self.steps, dim = problem, steps, problem.workspace.dim
        parts = []
        for robot, motion in zip(problem.robots, plan.robots, strict=True):
            A, B = dynamics(robot, problem.dt)
            C = np.eye(len(A)) if robot.C is None else robot.C
            start = _noise(robot.start_cov, robot.start_std, len(A))
            process = _noise(robot.Q, robot.process_std, len(A))
            sensor = _noise(robot.R, robot.sensor_std, len(C))
            parts.append((A, B @ motion.gain, C, np.eye(dim, len(A)), start, process, sensor))
        self.A, self.BK, C, self.position, self.start, self.process, own = map(
            _diagonal, zip(*parts, strict=True)
        )
        self.nominal = np.array([held(motion.states[:, :dim], steps) for motion in plan.robots])
        self.pairs = sorted({(min(i, j), max(i, j)) for _, i, j in plan.links.tolist()})
        picks = self.position.reshape(len(parts), dim, -1)
        self.H = np.vstack([C, *(picks[i] - picks[j] for i, j in self.pairs)])
        self.sensor = _diagonal([own, *(problem.cooperative.std * np.eye(dim) for _ in self.pairs)])
        sizes = [len(part[2]) for part in parts] + [dim] * len(self.pairs)
        self.sensor_of_row = np.repeat(np.arange(len(sizes)), sizes)
        self.planned = np.zeros((steps + 1, len(sizes)), bool)
        for index, (robot, motion) in enumerate(zip(problem.robots, plan.robots, strict=True)):
            if robot.sensing == "everywhere":
                self.planned[:, index] = True
            elif motion.fixes is not None:
                self.planned[motion.fixes, index] = True
        for step, i, j in plan.links.tolist():
            self.planned[step, len(parts) + self.pairs.index((min(i, j), max(i, j)))] = True
        certain = [robot.sensing == "everywhere" for robot in problem.robots] + [False] * len(self.pairs)
        self.doubtful = self.planned & ~np.array(certain)
        self.nearest_regions = list(map(_nearest_regions, problem.robots, self.nominal))
        self.slack = rounding(problem)

    def position_roots(self, loading=0):
        """A square root of the covariance of all positions at each step, if every measurement comes.

        It carries a square root of the joint covariance of (the filter's error, e), which stays positive
        semi-definite and is right for whatever gain the pseudo-inverse gives. With `loading`, each state and
        decorrelated reading has that share of its scale as more noise.
        """
        n, m = len(self.A), len(self.H)
        motion = np.block([[self.A, np.zeros((n, n))], [self.BK, self.A - self.BK]])
        noise = np.block([[self.process, np.zeros((n, m))]] * 2)
        joint = np.block([[self.start, np.zeros((n, n))]] * 2)
        roots, lower = [joint[n:]], np.tri(2 * n)
        sensor = np.hstack([np.zeros((m, 3 * n)), self.sensor])
        unmix = _decorrelating(self.sensor @ self.sensor.T) if loading else None
        floor = 1e-10 * max(np.abs(self.start).max(), np.abs(self.process).max())
        for rows in self.planned[1:, self.sensor_of_row]:
            last, joint, reading_noise = joint, np.hstack([motion @ joint, noise]), sensor
            if loading:
                more = loading * (np.square(self.process).sum(1) + self.A**2 @ np.square(last[:n]).sum(1))
                joint = np.hstack([joint, np.tile(np.diag(np.sqrt(more)), (2, 1)), np.zeros((2 * n, m))])
                louder = loading * np.square(self.sensor).sum(1) + np.square(unmix @ self.H) @ more
                reading_noise = np.hstack([sensor, np.zeros((m, n)), np.linalg.inv(unmix) * np.sqrt(louder)])
            if rows.any():
                innovation = self.H[rows] @ joint[:n] + reading_noise[rows]
                directions, sizes, *_ = dgesvd(innovation.T, full_matrices=False)
                seen = directions.T[sizes > max(floor, 1e-10 * sizes[0])]
                joint[:n] -= joint[:n] @ seen.T @ seen  # less the gain times the innovation
            joint = dgeqrf(joint.T)[0][: 2 * n].T * lower
            roots.append(joint[n:])
        return (self.position @ np.array(roots)).reshape(self.steps + 1, len(self.nominal), -1, 2 * n)

    def simulate(self, rng, runs):
        """True positions by robot, axis, step and run. A measurement out of region or range is dropped."""
        n, (robots, _, dim) = len(self.A), self.nominal.shape
        filters, doubtful = _Filters(self, runs), self.doubtful.any(axis=1)
        motion = np.block([[self.A, -self.BK], [np.zeros((n, n)), self.A - self.BK]])
        reading, position = np.hstack([self.H, -self.H]), self.position.reshape(robots, dim, n)
        process, sensor = (F[:, F.any(axis=0)] for F in (self.process, self.sensor))
        state = np.vstack(
            [self.start @ rng.standard_normal((n, runs)), np.zeros((n, runs))]
        )  # e, its estimate
        paths = np.empty((self.steps + 1, robots, dim, runs))
        paths[0] = position @ state[:n] + self.nominal[:, 0, :, None]
        for step in range(1, self.steps + 1):
            state = motion @ state
            state[:n] += process @ rng.standard_normal((process.shape[1], runs))
            paths[step] = position @ state[:n] + self.nominal[:, step, :, None]
            filters.advance(self.planned[step], self._missed(step, paths[step]) if doubtful[step] else None)
            state[n:] += filters.times(
                reading @ state + sensor @ rng.standard_normal((sensor.shape[1], runs))
            )
        return paths.transpose(1, 2, 0, 3)

    def _missed(self, step, positions):
        """For each run, a bit for each sensor that is counted on and out of reach."""
        missed, robots = 0, self.problem.robots
        for sensor in np.flatnonzero(self.doubtful[step]):
            if sensor < len(robots):
                out = np.ones(positions.shape[-1], bool)
                for region in self.nearest_regions[sensor][step]:
                    out[out] = distance(region, positions[sensor][:, out]) > self.slack
                    if not out.any():
                        break
            else:
                i, j = self.pairs[sensor - len(robots)]
                out = norm(positions[i] - positions[j]) > self.problem.cooperative.range + self.slack
            missed = missed | out.astype(int) << sensor
        return missed if missed.any() else None


class _Filters:
    """The Kalman gain of each run. Runs that have missed the same measurements share a covariance."""

    def __init__(self, loop, runs):
        self.loop, self.history, self.identity = loop, np.zeros(runs, int), np.eye(len(loop.A))
        self.P, self.Q, R = (F @ F.T for F in (loop.start, loop.process, loop.sensor))
        scale = max(self.P.max(), self.Q.max(), R.max()) or 1
        self.P, self.R = self.P[None], R + 1e-11 * scale * np.eye(len(R))  # so that it can be inverted
        self.settled = None  # the planned measurements under which the covariances have stopped changing

    def advance(self, planned, missed):
        if missed is None and planned.tobytes() == self.settled:
            return
        read, sensors = planned[None], len(planned)
        if missed is not None:
            kinds, self.history = np.unique(self.history << sensors | missed, return_inverse=True)
            self.P, read = self.P[kinds >> sensors], read & (kinds[:, None] >> np.arange(sensors) & 1 == 0)
        H = self.loop.H * read[:, self.loop.sensor_of_row, None]
        P = self.loop.A @ self.P @ self.loop.A.T + self.Q
        HP = H @ P
        transposed = np.linalg.solve(HP @ H.transpose(0, 2, 1) + self.R, HP)
        self.gain = transposed.transpose(0, 2, 1)
        kept = self.identity - self.gain @ H
        P = kept @ P @ kept.transpose(0, 2, 1) + self.gain @ self.R @ transposed  # Joseph's form
        P = (P + P.transpose(0, 2, 1)) / 2
        change = np.abs((P - self.P).diagonal(0, 1, 2))
        same = missed is None and (change <= 1e-5 * P.diagonal(0, 1, 2)).all()
        self.P, self.settled = P, planned.tobytes() if same else None

    def times(self, innovations):
        if len(self.gain) == 1:
            return self.gain[0] @ innovations
        return np.einsum("rij,jr->ir", self.gain[self.history], innovations)


def rounding(problem):
    """A length below which positions are not told apart."""
    low, high = problem.workspace.min, problem.workspace.max
    return 1e-8 * (high - low).max() + 1e-14 * np.abs(low).max()
