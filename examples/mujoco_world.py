"""A problem's differential drives in MuJoCo, with mass, friction and wheel servos. Needs the extra [mujoco].

Each robot is a free body on two driven wheels and two casters. Its servos get the commanded wheel speeds,
each off by the robot's `slip`; servo lag and tyre creep come on top of that. Lengths are metres. MuJoCo
collides convex shapes, so a concave body or polygon counts as its convex hull.
"""

import mujoco
import numpy as np

import ccmrmp_fast as cc

MASS = 20.0  # kg, of a chassis
WHEEL_RADIUS = 0.06
TYRE_FRICTION = 0.8
SERVO_GAIN, SERVO_TORQUE = 1.5, 3.0  # N m per rad/s of error, and N m at most
PHYSICS_STEP = 0.005  # s
BOTTOM, TOP = 0.02, 0.16  # the heights of a chassis; obstacles are higher
# Wheels and casters touch only the floor. Chassis touch obstacles and each other.
ROLLS, FLOOR = 'contype="0" conaffinity="1"', 'contype="1" conaffinity="0"'
CHASSIS, OBSTACLE = 'contype="2" conaffinity="2"', 'contype="2" conaffinity="0"'


class World:
    """Give `step` a (speed, turn rate) for each robot every `problem.dt`, and it returns the noisy poses."""

    def __init__(self, problem, seed=0):
        if any(robot.model != "differential_drive" for robot in problem.robots) or problem.traffic:
            raise ValueError("this world has only differential drives, and no traffic")
        self._robots, self._random = problem.robots, np.random.default_rng(seed)
        self._substeps = max(1, round(problem.dt / PHYSICS_STEP))
        starts = [[*robot.start, robot.heading] for robot in problem.robots] + self._noise("start_std")
        self.model = mujoco.MjModel.from_xml_string(_scene(problem, starts, problem.dt / self._substeps))
        self.data = mujoco.MjData(self.model)
        numbers = range(len(problem.robots))
        self._bodies = [self.model.body(f"robot{i}").id for i in numbers]
        self._chassis = [self.model.geom(f"chassis{i}").id for i in numbers]
        self._touched = np.zeros(self.model.ngeom, bool)
        mujoco.mj_forward(self.model, self.data)

    @property
    def poses(self):
        """The true (x, y, heading) of each robot."""
        axes = self.data.xmat[self._bodies]
        return np.column_stack([self.data.xpos[self._bodies, :2], np.arctan2(axes[:, 3], axes[:, 0])])

    @property
    def touched(self):
        """For each robot, whether MuJoCo has ever found its chassis in a contact."""
        return self._touched[self._chassis]

    def step(self, commands, stalled=()):
        """The robots numbered in `stalled` brake, whatever they are told."""
        speed, turn_rate = np.array(commands, float).T
        swing = turn_rate * [robot.track / 2 for robot in self._robots]
        wheels = np.column_stack([speed - swing, speed + swing]) / WHEEL_RADIUS
        wheels *= 1 + self._random.normal(size=wheels.shape) * [[robot.slip] for robot in self._robots]
        wheels[list(stalled)] = 0
        self.data.ctrl[:] = wheels.ravel()
        for _ in range(self._substeps):
            mujoco.mj_step(self.model, self.data)
            self._touched[self.data.contact.geom] = True
        mujoco.mj_kinematics(self.model, self.data)
        readings = self.poses + self._noise("sensor_std")
        readings[:, 2] = (readings[:, 2] + np.pi) % (2 * np.pi) - np.pi
        return readings

    def _noise(self, key):
        return self._random.normal(0, [[getattr(r, key)] * 2 + [r.heading_std] for r in self._robots])


def _scene(problem, starts, timestep):
    meshes = []

    def prism(corners, low, high):
        vertices = [[x, y, z] for x, y in corners for z in (low, high)]
        meshes.append(f'<mesh name="mesh{len(meshes)}" vertex="{_text(np.ravel(vertices))}"/>')
        return f'type="mesh" mesh="mesh{len(meshes) - 1}"'

    solids = [f"<geom {_solid(shape, prism)} {OBSTACLE}/>" for shape in _obstacles(problem.workspace)]
    robots = [_robot(i, robot, starts[i], prism) for i, robot in enumerate(problem.robots)]
    servos = [
        f'<velocity joint="{side}{i}" kv="{SERVO_GAIN}" forcerange="{-SERVO_TORQUE} {SERVO_TORQUE}"/>'
        for i in range(len(robots))
        for side in ("left", "right")
    ]
    return f"""<mujoco>
      <compiler angle="radian"/>
      <option timestep="{timestep}" integrator="implicitfast" cone="elliptic"/>
      <asset>{"".join(meshes)}</asset>
      <worldbody>
        <light pos="0 0 20" directional="true"/>
        <geom type="plane" size="0 0 1" {FLOOR}/>{"".join(solids + robots)}
      </worldbody>
      <actuator>{"".join(servos)}</actuator>
    </mujoco>"""


def _obstacles(space):
    yield from space.obstacles
    if space.walls:
        middle, size = (space.min + space.max) / 2, space.max - space.min
        for outward in np.vstack([np.eye(2), -np.eye(2)]):
            yield cc.Box(middle + outward * (size + 1) / 2, np.where(outward, 1, size + 2))
    if (grid := space.map) is not None:  # a box for each run of blocked cells in a row
        turn = np.array([[np.cos(grid.yaw), np.sin(grid.yaw)], [-np.sin(grid.yaw), np.cos(grid.yaw)]])
        rim = 1 if grid.yaw else 0  # a turned map's edge is a wall
        for y, row in enumerate(np.pad(grid.blocked, rim, constant_values=True)):
            for begin, end in np.flatnonzero(np.diff(row, prepend=False, append=False)).reshape(-1, 2):
                cells = np.array([[begin, y], [end, y], [end, y + 1], [begin, y + 1]]) - rim
                corners = grid.origin + grid.resolution * cells @ turn
                yield (
                    cc.Polygon(corners) if grid.yaw else cc.Box(corners.mean(axis=0), np.ptp(corners, axis=0))
                )


def _solid(shape, prism):
    if isinstance(shape, cc.Box):
        return f'type="box" pos="{_text(shape.center)} {TOP}" size="{_text(shape.size / 2)} {TOP}"'
    if isinstance(shape, cc.Sphere):
        return f'type="cylinder" pos="{_text(shape.center)} {TOP}" size="{shape.radius} {TOP}"'
    return prism(shape.vertices, 0, 2 * TOP)


def _robot(number, robot, start, prism):
    if robot.body is None:
        shape = f'type="cylinder" fromto="0 0 {BOTTOM} 0 0 {TOP}" size="{robot.radius}"'
        ends = -robot.radius, robot.radius
    else:
        shape, ends = prism(robot.body, BOTTOM, TOP), (robot.body[:, 0].min(), robot.body[:, 0].max())
    casters = [
        f'<geom size="0.02" pos="{0.8 * x} 0 0.02" mass="0.1" condim="1" priority="1" {ROLLS}/>' for x in ends
    ]
    wheels = [
        f"""<body pos="0 {y} {WHEEL_RADIUS}">
          <joint name="{side}{number}" axis="0 1 0" armature="0.005"/>
          <geom size="{WHEEL_RADIUS}" mass="0.5" friction="{TYRE_FRICTION}" priority="1" {ROLLS}/>
        </body>"""
        for side, y in (("left", robot.track / 2), ("right", -robot.track / 2))
    ]
    return f"""<body name="robot{number}" pos="{_text(start[:2])} 0" euler="0 0 {start[2]}">
      <freejoint/><geom name="chassis{number}" {shape} mass="{MASS}" {CHASSIS}/>{"".join(casters + wheels)}
    </body>"""


def _text(numbers):
    return " ".join(str(float(number)) for number in numbers)
