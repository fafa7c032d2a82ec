"""The command line as a process: exit statuses, streams, many inputs and interruption."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

import kgvoc
from tests import terminal
from tests.plants import write_plant


def can_plant(folder, voc, name="Plant"):
    return write_plant(
        folder,
        {"facility": name, "state": "CA", "county": "Sacramento"},
        lines="line,process,method\nL1,can,HVLP",
        materials=f"material,category,VOC regulatory (g/L)\nA,2-pc inside spray,{voc}",
        usage="date,line,material,amount (gal)\n2024-03-01,L1,A,5",
    )


@pytest.mark.parametrize(
    ("voc", "status", "verdict"),
    [("420", 0, "PASSED"), ("421", 1, "FAILED"), ("400-440", 3, "CANNOT TELL")],
)
def test_check_leads_with_its_verdict_and_is_silent_in_a_pipe(tmp_path, voc, status, verdict):
    done = terminal.kgvoc("check", can_plant(tmp_path, voc))
    assert (done.returncode, done.stdout.partition(":")[0], done.stderr) == (status, verdict, "")


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--state CA --county Sacremento --process can", 'Did you mean "Sacramento"'),
        ("--state CA --county Yolo --process wod", '"wood"'),
        ("--state CA --county Yolo --process wood --category seeler", '"sealer"'),
        ("--state NY --county Orange --town Warwik --process wood", '"Warwick"'),
        ("--state XX --county Yolo --process wood", "not a US state"),
        ("--state CA --county Yolo --process wood --voc 3.5", "no unit is given"),
        ("--state CA --county Yolo --process wood --date 2024-02-30", "not a date"),
        ("--state NY --county Erie --process can --potential-to-emit=-1", "negative"),
        ("--state CA --county Yolo", "--process"),
    ],
)
def test_a_bad_question_is_refused_with_its_cause(flags, said):
    done = terminal.kgvoc("limit", *flags.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert said in done.stderr
    assert "Traceback" not in done.stderr


def test_one_bad_file_is_reported_and_the_rest_finish(tmp_path):
    for number, voc in enumerate((400, 500, 410)):
        can_plant(tmp_path / f"plant-{number}", voc, f"Plant {number}")
    (tmp_path / "damaged.xlsx").write_bytes(b"not a workbook")
    done = terminal.kgvoc("check", tmp_path, "--format", "json", "--jobs", 2)
    result = json.loads(done.stdout)
    assert done.returncode == 2
    assert [one["outcome"] for one in result["facilities"]] == ["passed", "failed", "passed"]
    assert "damaged.xlsx" in done.stderr
    assert done.stdout == kgvoc.to_json(kgvoc.check(tmp_path, workers=1))


def test_inputs_that_name_one_facility_are_told_apart(tmp_path):
    result = kgvoc.check([can_plant(tmp_path / "a", 400), can_plant(tmp_path / "b", 500)])
    assert len({summary.facility for summary in result.facilities}) == 2
    assert len({finding.assessment for finding in result.findings}) == len(result.findings)
    assert "split-facility" in {notice.kind for notice in result.notices}


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="it reads /proc")
def test_ctrl_c_leaves_no_report_and_no_worker(tmp_path):
    for number in range(400):
        can_plant(tmp_path / f"plant-{number}", 400, f"Plant {number}")
    report = tmp_path / "out" / "report.html"
    report.parent.mkdir()
    plants = sorted(tmp_path.glob("plant-*"))
    command = [sys.executable, "-m", "kgvoc", "check", *plants, "--jobs", "2", "-o", report]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A test runner in the background ignores Ctrl-C, and would pass that on.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        while len(group_of(process.pid)) < 3 and process.poll() is None:
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGINT)
        errors = process.communicate()[1]
    assert process.returncode == 130
    assert "Traceback" not in errors
    assert list(report.parent.iterdir()) == []
    assert group_of(process.pid) == []


def group_of(leader):
    def group(pid):
        try:
            return os.getpgid(pid)
        except ProcessLookupError:
            return None

    pids = (int(entry.name) for entry in os.scandir("/proc") if entry.name.isdigit())
    return [pid for pid in pids if group(pid) == leader]
