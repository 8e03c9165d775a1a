"""The wheel's command, Ctrl-C, progress, and the notebook."""

import json
import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbclient
import nbformat
import nsurvey
import pytest
from conftest import COMMAND, ROOT, command


def test_query(folder):
    def ask(sql, form="csv"):
        return command("query", folder, sql, "--format", form).stdout

    def upto(bound):
        return f"SELECT frobenius FROM rows WHERE frobenius <= {bound}"

    assert ask("SELECT * FROM rows") == command("export", folder).stdout
    assert json.loads(ask("SELECT sum(semigroups) AS n FROM summary", "json")) == [{"n": 3515}]
    assert json.loads(ask("SELECT genus FROM rows WHERE genus < 0", "json")) == []
    assert ask(f"{upto(5)} EXCEPT {upto(4)}") == "frobenius\n5\n"
    assert ask(f"{upto(5)} INTERSECT {upto(1)}") == "frobenius\n1\n"
    assert ask(f"SELECT RANK() OVER (ORDER BY frobenius) AS r FROM ({upto(3)}) AS few ORDER BY r") == "r\n1\n2\n3\n3\n"
    assert ask("SELECT '=1+1' AS t FROM rows LIMIT 1") == "t\n'=1+1\n"
    assert "nothing" in command("query", folder, "SELECT nothing FROM rows", status=2).stderr


def test_exit_statuses_and_a_closed_pipe(folder):
    assert "Usage: nsurvey run" in command("run", "--help").stdout
    command("check", folder, "symmetric", status=1)
    command("run", "--no-such-flag", status=2)
    script = '("$0" query "$1" "SELECT * FROM rows"; echo $? >&2) | head -n 1'
    assert subprocess.run(["sh", "-c", script, COMMAND, folder], capture_output=True).stderr == b"0\n"


@pytest.mark.parametrize("program", [[COMMAND], [sys.executable, "-m", "nsurvey"]])
def test_a_batch_script_starts_the_wheels_command(program):
    words = ["submit", "--max-frobenius=12", "--out=a", "--tasks=1", "--dry-run"]
    script = subprocess.run([*program, *words], capture_output=True, check=True).stdout
    subprocess.run(["/bin/sh"], input=script, env={"SLURM_ARRAY_TASK_ID": "1"}, check=True)
    assert nsurvey.open("a").complete


def interrupt_when(child, is_ready):
    while not is_ready():
        assert child.poll() is None
        time.sleep(0.01)
    child.send_signal(signal.SIGINT)


def has_begun():
    return Path("a/summary/part-000001.parquet").exists()


def test_the_command_dies_of_ctrl_c():
    with subprocess.Popen([COMMAND, "run", "--max-frobenius=40", "--no-rows", "--out=a"]) as child:
        interrupt_when(child, has_begun)
    assert child.returncode == -signal.SIGINT


def test_after_ctrl_c_the_same_call_goes_on():
    script = """
import nsurvey
flags = dict(out="a", max_frobenius=36, no_rows=True, threads=1)
try:
    nsurvey.run(**flags)
except KeyboardInterrupt:
    print(nsurvey.open("a").complete, nsurvey.run(**flags).complete)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as child:
        interrupt_when(child, has_begun)
        assert child.communicate()[0] == b"False True\n"
    command("verify", "a")


@pytest.mark.parametrize(
    "call",
    [
        "nsurvey.count(genus=55)",
        "nsurvey.count(max_frobenius=64, by='hilbert_terms')",
        "nsurvey.count(frobenius=1000, sample=10**7, by='hilbert_terms')",
        "nsurvey.measure([range(200, 400)] * 10**5)",
        "nsurvey.measure(itertools.repeat([3, 5], 10**8))",
    ],
)
def test_ctrl_c_ends_the_work_and_its_threads(call):
    """Each call would take many minutes. The alarm comes from another thread, so the GIL must be free."""
    script = f"""
import itertools, os, signal, threading, time, nsurvey
threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {call}
except KeyboardInterrupt:
    while len(os.listdir("/proc/self/task") if os.path.exists("/proc") else []) > 1:
        time.sleep(0.01)
    print(nsurvey.count(max_genus=4))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=100).stdout == b"14\n"


def test_a_terminal_shows_a_bar():
    ours, theirs = pty.openpty()
    script = "import nsurvey; nsurvey.count(max_frobenius=46, by='hilbert_terms')"
    with subprocess.Popen([sys.executable, "-c", script], stderr=theirs) as child:
        os.close(theirs)
        line = os.read(ours, 1000).decode(errors="replace")
        child.kill()
    os.close(ours)
    assert line.startswith("\r") and "░" in line


@pytest.mark.filterwarnings("ignore")
def test_the_notebook_runs():
    notebook = nbformat.read(ROOT / "docs/tour.ipynb", as_version=4)
    # The package is installed already.
    notebook.cells = [cell for cell in notebook.cells if not cell.source.startswith("%pip")]
    slow = "import os, threading\nthreading.Timer(4, os.kill, [os.getpid(), 2]).start()\n"
    slow += "try:\n    nsurvey.count(max_frobenius=50, by='hilbert_terms')\nexcept KeyboardInterrupt:\n    pass"
    notebook.cells.append(nbformat.v4.new_code_cell(slow))
    nbclient.NotebookClient(notebook, timeout=300).execute()
    shown = json.dumps([cell.get("outputs") for cell in notebook.cells], ensure_ascii=False)
    for part in ["image/png", "text/latex", "⟨9,30,33,100,137⟩", "░"]:
        assert part in shown
