import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from pathlib import Path

import jsonschema
import psutil
import pytest
from manuscripts import long_paper
from support import audited, python

import derivant
from derivant import library
from derivant.auditing.targets import plan
from derivant.cli import main
from derivant.reporting.as_json import report_json
from derivant.reporting.patch import report_patch

SOUND = "$$v = u + a t \\tag{1}$$\nSolving (1) gives\n$$t = \\frac{v - u}{a} \\tag{2}$$\n"
WRONG = SOUND.replace("v - u", "v + u")


@pytest.fixture
def run(monkeypatch, capfd):
    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["derivant", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return (stopped.value.code or 0, *capfd.readouterr())

    return command


@pytest.fixture
def archive(write):
    write(SOUND, "archive/a.md")
    write(b"\0\1\2", "archive/b.md")
    write("\\input{part}", "archive/c/main.tex")
    write(WRONG, "archive/c/part.tex")
    write("Only words.", "archive/README.md")
    write("raise SystemExit('a script was run')", "archive/script.py")
    write(WRONG, "archive/.git/hidden.md")
    return "archive"


def outline(report):
    return [(d.id, [f.verdict for f in d.findings], d.error) for d in report.documents]


ARCHIVE = [
    ("archive/README.md", [], ""),
    ("archive/a.md", ["premise", "proved"], ""),
    ("archive/b.md", [], "archive/b.md is not a text file: it holds binary data"),
    ("archive/c/main.tex", ["premise", "suspect"], ""),
]


def test_findings_start_with_file_and_line(run, write):
    code, out, _ = run("audit", write(WRONG), "--strict")
    assert code == 1
    assert out.split("\n\n")[1].startswith(
        "paper.md:3: Eq 2  suspect  [does-not-follow]\n"
        "  printed   t = (v + u) / a\n"
        "                   ^\n"
        "  why       it does not follow from Eq 1, and would after one small edit\n"
    )
    code, out, _ = run("audit", write(SOUND), "--strict")
    assert code == 0
    assert "paper.md:3: Eq 2  proved     from Eq 1\n" in out


@pytest.mark.parametrize(
    ("name", "template"),
    [
        ("a.md", WRONG),
        ("a b.md", WRONG.replace("\n", "\r\n").rstrip()),
        ("a.md", "\ufeff" + WRONG.replace("\n", " ")),
        ("a.md", "$$v = u + a t$$ (1)\n\nSolving (1) gives\n\n>$t = \\frac{v\n> + u}{a}$\n"),
        ("a.tex", "\\def\\f#1{\\frac{#1}{a}}\n" + WRONG.replace("\\frac{v + u}{a}", "\\f{v + u}")),
        ("a.ipynb", json.dumps({"cells": [{"cell_type": "markdown", "source": WRONG}]}, indent=1)),
    ],
    ids=range(6),
)
def test_the_patch_mends_the_file_and_only_the_fault(run, write, name, template):
    path = write(template, name)
    assert run("audit", path, "--diff", "-o", "fix.patch") == (0, "", "")
    assert path.read_bytes() == template.encode()
    subprocess.run(["git", "apply", "--whitespace=nowarn", "fix.patch"], check=True)
    head, _, tail = template.rpartition("+ u")
    assert path.read_bytes() == f"{head}- u{tail}".encode()


def test_a_symbol_that_is_a_macro_is_replaced_where_it_is_used(run, write):
    text = "\\def\\w{a}\n" + SOUND.replace("v - u", "v - \\w")
    out = run("audit", write(text, "a.tex"), "--diff")[1]
    assert "+$$t = \\frac{v - u}{a} \\tag{2}$$\n" in out
    assert "+\\def" not in out


def test_a_fault_inside_a_macro_is_left_out_of_the_patch(run, write):
    text = "\\def\\f#1{v + #1}\n" + SOUND.replace("v - u", "\\f u")
    code, out, err = run("audit", write(text, "a.tex"), "--diff")
    assert (code, out) == (0, "")
    assert (
        "a.tex:4: − for + before u; this is not in the patch, as the fault is inside a macro" in err
    )


def test_a_folder_gives_its_documents_and_one_bad_file_stops_nothing(archive):
    told = []
    assert outline(derivant.audit(archive, progress=lambda *counts: told.append(counts))) == ARCHIVE
    assert told == [(done, 4) for done in range(5)]


def test_jobs_change_nothing_in_the_report(run, archive):
    alone = run("audit", archive, "--jobs", "1", "--format", "json")
    assert (alone[0], alone[2]) == (2, f"derivant: {ARCHIVE[2][2]}\n")
    arguments = ("-m", "derivant", "audit", archive, "--jobs", "2", "--format", "json")
    parallel = python(*arguments, env={**os.environ, "PYTHONHASHSEED": "5"})
    assert (parallel.returncode, parallel.stdout, parallel.stderr) == alone


def test_a_report_is_never_written_over_a_document_in_the_folder(run, archive):
    assert run("audit", archive, "--jobs", "1", "-o", "archive/c/part.tex")[0] == 2
    assert Path("archive/c/part.tex").read_text() == WRONG


def test_any_executor(archive):
    with ThreadPoolExecutor(2) as executor:
        assert outline(derivant.audit([archive], executor=executor)) == ARCHIVE


@pytest.mark.filterwarnings("ignore")
def test_a_local_dask_cluster(archive):
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with (
        LocalCluster(
            host="127.0.0.1", scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **options
        ) as cluster,
        Client(cluster) as client,
    ):
        assert outline(derivant.audit(archive, executor=client.get_executor())) == ARCHIVE


def test_a_script_reads_its_equations_from_any_format(write):
    document = write(
        "\\def\\s{\\sin}\n\\begin{equation}h = X \\s^2 \\theta \\tag{27}\\end{equation}", "a.tex"
    )
    report = derivant.audit("inclined-surcharge", document=document)
    (found,) = (finding for finding in report.findings if finding.label == "27")
    assert (found.file, found.line, found.verdict) == ("a.tex", 2, "refuted")
    assert b"+\\begin{equation}h = X \\s \\theta" in report_patch(report, {}).data


def test_no_target_means_the_built_in_papers():
    assert [job.target for job in plan((), None, None, 20)] == library.paper_ids()


def started(*targets):
    command = [sys.executable, "-m", "derivant", "audit", "--jobs", "2", *map(str, targets)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A test run in the background ignores Ctrl-C, and a child would inherit that.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen(command, start_new_session=True, **pipes)
    signal.signal(signal.SIGINT, inherited)
    while len(workers := psutil.Process(process.pid).children(recursive=True)) < 2:
        assert process.poll() is None
        time.sleep(0.01)
    return process, workers


def are_gone(workers):
    alive = psutil.wait_procs(workers, timeout=5)[1]
    return all(worker.status() == psutil.STATUS_ZOMBIE for worker in alive)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
@pytest.mark.parametrize(
    ("send", "number", "code"),
    [(os.killpg, signal.SIGINT, 130), (os.kill, signal.SIGINT, 130), (os.kill, signal.SIGKILL, -9)],
)
def test_an_interrupted_audit_ends_quietly_and_leaves_nothing(write, send, number, code):
    papers = [write(long_paper(2000), f"{name}.md") for name in "abc"]
    process, workers = started(*papers, "-o", "report.txt")
    send(process.pid, number)
    assert (*process.communicate(timeout=30), process.returncode) == (b"", b"", code)
    assert are_gone(workers)
    assert sorted(Path().iterdir()) == papers


def test_a_closed_pipe_ends_it_quietly(write):
    process, workers = started(write(long_paper(10), "a.md"), write(SOUND, "b.md"))
    with process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert are_gone(workers)


def test_reports_meet_their_schema(archive):
    schema = json.loads(files("derivant").joinpath("report.schema.json").read_text("utf-8"))
    documents = [*derivant.audit(archive).documents, audited("inclined-surcharge")]
    report = json.loads(report_json(derivant.Report(documents)))
    jsonschema.Draft202012Validator.check_schema(schema)
    jsonschema.validate(report, schema)
    finding = report["documents"][3]["findings"][1]
    examples = {
        "document": report["documents"][0],
        "finding": finding,
        "repair": finding["repairs"][0],
    }
    for name, example in examples.items():
        assert list(example) == list(schema["$defs"][name]["properties"])
    assert schema["$defs"]["verdict"]["enum"] == list(derivant.Verdict)
