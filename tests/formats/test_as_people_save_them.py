"""A file means the same however an editor, Windows or a typist has changed its form."""

import json
import re

import pytest
import yaml

import ccmrmp_fast as cc
from file_examples import (
    DBCBS,
    HEIGHTS,
    LIBMRP,
    MAP,
    PGM,
    PLY,
    PROBLEM,
    ROS_MAP,
    SCENARIO,
    assert_same,
    write,
)

FILES = {
    "ours": (cc.load_problem, PROBLEM),
    "json": (cc.load_problem, json.dumps(yaml.safe_load(PROBLEM), indent="\t", ensure_ascii=False)),
    "scenario": (cc.load_problem, SCENARIO),
    "dbcbs": (cc.load_problem, DBCBS),
    "libmrp": (cc.load_problem, LIBMRP),
    "map": (cc.load_map, MAP),
    "ros": (cc.load_map, ROS_MAP),
    "heights": (cc.load_terrain, HEIGHTS),
    "ply": (cc.load_terrain, PLY),
}
FORMS = {
    **{
        code: lambda text, code=code: text.encode(code)
        for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "windows lines": lambda text: text.replace("\n", "\r\n"),
    "old mac lines": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n \n"),
    "trailing blanks": lambda text: text.replace("\n", " \t\n"),
    "from markdown": lambda text: f"```text\n{text}\n```\n",
    "one stray byte": lambda text: text.encode().replace(b"version: 1", b"version: 1  # caf\xe9"),
    "accents apart": lambda text: text.replace("ë", "e\u0308"),
    "no last line end": str.rstrip,
    "spaces for tabs": lambda text: text.replace("\t", "   "),
    "capitals": lambda text: re.sub(
        r"Zoë|cart|left|right|!!\S+|([a-z])", lambda m: m[0].upper() if m[1] else m[0], text
    ),
    "exponents": lambda text: text.replace("0.05", "5e-2").replace("0.25", "25E-2"),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", FILES)
def test_the_form_does_not_change_the_meaning(tmp_path, kind, form):
    load, text = FILES[kind]
    write(tmp_path, "floor.map", MAP)
    write(tmp_path, "floor.pgm", PGM)
    assert_same(load(write(tmp_path, "saved", FORMS[form](text))), load(write(tmp_path, "clean", text)))


@pytest.mark.parametrize(
    "text",
    [
        PROBLEM.replace(" ", "\xa0"),
        PROBLEM.replace("0.25", '"0.25"'),
        PROBLEM.replace("[8, 6]", "[08, +6.]"),
        PROBLEM.replace("process_std", "Process Std"),
        "---\n" + PROBLEM + "...\n",
    ],
)
def test_other_spellings_in_yaml(tmp_path, text):
    clean = cc.load_problem(write(tmp_path, "clean", PROBLEM))
    assert_same(cc.load_problem(write(tmp_path, "saved", text)), clean)


def test_a_guessed_code_page_is_remarked_on(tmp_path, caplog):
    cc.load_problem(write(tmp_path, "p.yaml", PROBLEM.encode("cp1252")))
    assert "line 13 is not UTF-8" in caplog.text
