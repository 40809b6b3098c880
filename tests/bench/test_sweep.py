"""Appending, resuming and surviving, on local processes."""

import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast._bench.job import fingerprint
from ccmrmp_fast._bench.journal import open_journal
from ccmrmp_fast._bench.sweep import sweep
from study_jobs import squares, traced, wait_for


def numbers_in(folder):
    return sorted(json.loads(line)["number"] for line in (folder / "results.jsonl").read_text().splitlines())


def test_only_missing_jobs_run(tmp_path):
    trace = tmp_path / "trace"
    sweep(squares([3, 1, 1], trace), tmp_path, processes=2)
    records = sweep(squares(range(5), trace), tmp_path, processes=1)
    assert [record["square"] for record in records] == [0, 1, 4, 9, 16]
    assert sweep(squares(range(5), trace), tmp_path) == records
    assert sorted(number for number, _ in traced(trace)) == numbers_in(tmp_path) == [0, 1, 2, 3, 4]


def test_a_file_cut_at_any_byte_resumes_exactly(tmp_path):
    path = tmp_path / "results.jsonl"
    with open_journal(path) as journal:
        for key in "ab":
            journal.append(key, {"name": "é"})
    whole = path.read_bytes()
    for length in range(len(whole) + 1):
        path.write_bytes(whole[:length])
        with open_journal(path) as journal:
            assert len(journal.records) == whole[:length].count(b"}")
            for key in sorted({"a", "b"} - journal.records.keys()):
                journal.append(key, {"name": "é"})
        assert path.read_bytes() == whole


@pytest.mark.parametrize(
    "content", [b"my notes", b'{"key": "a", "x\n{"key": "b"}\n', b"[1]\n", b"\xff\xfe\x01\n"]
)
def test_a_foreign_or_damaged_file_is_refused_and_kept(tmp_path, content):
    (tmp_path / "results.jsonl").write_bytes(content)
    with pytest.raises(cc.ProblemError, match=r"results\.jsonl, line 1"):
        sweep(squares([1], tmp_path / "trace"), tmp_path)
    assert (tmp_path / "results.jsonl").read_bytes() == content


def test_two_studies_cannot_share_a_folder(tmp_path):
    with open_journal(tmp_path / "results.jsonl"), pytest.raises(cc.ProblemError, match="another study"):
        sweep(squares([1], tmp_path / "trace"), tmp_path)


def test_a_job_that_kills_its_process_is_blamed_alone(tmp_path):
    records = sweep(squares([1, -1, 2, 3], tmp_path / "trace"), tmp_path, processes=1)
    assert [record["status"] for record in records] == ["solved", "crashed", "solved", "solved"]
    assert numbers_in(tmp_path) == [-1, 1, 2, 3]


@pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_a_stopped_study_keeps_its_results_and_leaves_no_worker(tmp_path, how):
    script = (
        "import pathlib, study_jobs; from ccmrmp_fast._bench.sweep import sweep;"
        "sweep(study_jobs.squares([1, 2, -2, 3], 'trace'), pathlib.Path(), processes=1)"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    trace = tmp_path / "trace"
    study = subprocess.Popen(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, stderr=subprocess.PIPE
    )
    try:
        wait_for(
            lambda: len(traced(trace)) == 3 and (tmp_path / "results.jsonl").read_text().count("\n") == 2
        )
        study.send_signal(getattr(signal, how))
        study.communicate(timeout=60)  # the worker holds the same pipe, so this waits for it too
    finally:
        study.kill()
    sweep(squares([1, 2, 3], trace), tmp_path)
    assert [number for number, _ in traced(trace)] == [1, 2, -2, 3]
    assert numbers_in(tmp_path) == [1, 2, 3]


def test_fingerprints_tell_values_apart():
    values = [[1, [2]], [[1], 2], [1, 2], ["1", 2], {"a": 1}, np.zeros((2, 3)), np.zeros((3, 2)), None]
    values += [cc.Sphere([0, 0], 1), cc.Sphere([0, 0], 1 + 1e-15)]
    assert len(set(map(fingerprint, values))) == len(values)
    assert fingerprint({"a": 1, "b": 2.0}) == fingerprint({"b": np.float64(2), "a": 1})
