"""Damaged files load or raise ProblemError, and nothing else. CCMRMP_FUZZ multiplies the number of tries."""

import io
import os
import random
import re

import numpy as np
import pytest
from PIL import Image

import ccmrmp_fast as cc
import file_examples as examples
from file_examples import write

TRIES = int(60 * float(os.environ.get("CCMRMP_FUZZ", "1")))
TOKENS = [
    *b'0 -1 1e308 1e-308 1e999 .nan NaN null true "" [] {} [[]] [1,[2]] {"a":1}'.split(),
    *b'*a &a <<: !!x ~ , ; : # " - 99999999999999999999'.split(),
    *(b"", b"\n", b"\t", b"\0", b"\xff", b'"\\ud800"', "²".encode()),
]
pytestmark = pytest.mark.filterwarnings("error")


def saved(folder, save, name):
    save(folder / name)
    return (folder / name).read_bytes()


def png(_):
    Image.new("LA", (3, 2), (254, 255)).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def load_image(path):
    path.replace(path.with_name("floor.pgm"))
    return cc.load_map(write(path.parent, "floor.yaml", examples.ROS_MAP))


def problem_file(make, name):
    return lambda folder: saved(folder, lambda path: cc.save_problem(make(), path), name)


def plan_file(make, name):
    return lambda folder: saved(folder, make().save, name)


FILES = {
    "yaml": (cc.load_problem, problem_file(examples.every_key_problem, "p.yaml")),
    "json": (cc.load_problem, problem_file(examples.every_key_problem, "p.json")),
    "quadrupeds": (cc.load_problem, problem_file(examples.quadruped_problem, "p.yaml")),
    "scenario": (cc.load_problem, examples.SCENARIO.encode()),
    "dbcbs": (cc.load_problem, examples.DBCBS.encode()),
    "libmrp": (cc.load_problem, examples.LIBMRP.encode()),
    "map": (cc.load_map, examples.MAP.encode()),
    "ros": (cc.load_map, examples.ROS_MAP.encode()),
    "pgm": (load_image, examples.PGM),
    "plain pgm": (load_image, b"P2 2 2 255 0 254 205 9"),
    "png": (load_image, png),
    "npy": (cc.load_map, examples.npy(np.eye(3))),
    "heights": (cc.load_terrain, examples.HEIGHTS.encode()),
    "ply": (cc.load_terrain, examples.PLY.encode()),
    "binary ply": (cc.load_terrain, examples.binary_ply("<", [(0, 1, 2), (0, 1, 2, 3)])),
    "plan": (cc.load_plan, plan_file(examples.gaussian_plan, "p.json")),
    "quadruped plan": (cc.load_plan, plan_file(examples.quadruped_plan, "p.json")),
    "npz": (cc.load_plan, plan_file(examples.gaussian_plan, "p.npz")),
}


def damaged(data, chance):
    words = list(re.finditer(rb"\[[^\[\]]*\]|\{[^{}]*\}|\"[^\"]*\"|[\w.]+", data))
    at, way = chance.randrange(len(data)), chance.random()
    if way < 0.6 and words:
        start, end = chance.choice(words).span()
        return data[:start] + chance.choice(TOKENS if way < 0.45 else [w[0] for w in words]) + data[end:]
    if way < 0.85:
        return data[:at] + bytes([chance.randrange(256)]) + data[at + 1 :]
    return data[: at + 1] + data[at + chance.choice([2, 9, 10**6]) :]


@pytest.mark.parametrize("kind", FILES)
def test_a_damaged_file_loads_or_is_refused(tmp_path, kind):
    load, content = FILES[kind]
    clean = content(tmp_path) if callable(content) else content
    write(tmp_path, "floor.map", examples.MAP)
    write(tmp_path, "floor.pgm", examples.PGM)
    load(write(tmp_path, "file", clean))
    chance, refusals = random.Random(kind), []
    for _ in range(TRIES):
        data = damaged(clean, chance)
        try:
            load(write(tmp_path, "file", damaged(data, chance) if data and chance.random() < 0.3 else data))
        except cc.ProblemError as error:
            refusals.append(str(error))
    assert refusals
    assert all(message.startswith(str(tmp_path)) and len(message) < 1500 for message in refusals)
