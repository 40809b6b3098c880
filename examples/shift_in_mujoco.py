"""Eight carts work a shift in MuJoCo, with new goals and stalls. Needs the extra [mujoco].

python examples/shift_in_mujoco.py [SECONDS]
"""

import sys

import numpy as np

import ccmrmp_fast as cc
from follow_in_mujoco import two_rooms
from mujoco_world import World

STATIONS = [[x, y] for x in (0.8, 2.8, 7.2, 9.2) for y in (0.8, 2.2, 3.8, 5.2)]


def work(problem, seconds, seed=0):
    """Returns each robot's finished trips, and whether it touched anything. It is stalled 5% of the time."""
    fleet, world, random = cc.Fleet(problem, seed=seed), World(problem, seed), np.random.default_rng(seed)
    count = len(problem.robots)
    trips, stations, stalled_until = np.zeros(count, int), np.full(count, -1), np.zeros(count)
    for now in np.arange(0, seconds, problem.dt):
        stalled_until[random.random(count) < 0.05 * problem.dt / 4] = now + 4
        stalled = np.flatnonzero(stalled_until > now)
        fleet.advance(world.step(fleet.controls, stalled), stalled=stalled)
        for robot in np.flatnonzero(fleet.arrived):
            trips[robot] += 1
            stations[robot] = random.choice(np.setdiff1d(range(len(STATIONS)), stations))
            fleet.send(robot, STATIONS[stations[robot]])
    return trips, world.touched


if __name__ == "__main__":
    seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 20
    trips, touched = work(two_rooms(), seconds)
    print(
        f"in {seconds:g} s: {trips.sum()} trips, and {touched.sum()} of {len(trips)} carts touched something"
    )
