"""Audits with no script: typos caught, false alarms, and how time and memory grow with length.

    python benchmarks/documents.py [--papers FOLDER] [--typos N]

FOLDER holds the full text of the built-in papers, each as ID.md. Without it their equations alone
are read, with none of the prose that says what follows from what. The peer is each paper's script,
whose verdicts say which flags are false alarms.
"""

import argparse
import random
import re
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import derivant
from derivant import library
from derivant.auditing.scripted.paired import equation_findings
from derivant.auditing.targets import load_paper
from derivant.reading.documents import read_document

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))

from manuscripts import SLIPS, long_paper  # noqa: E402


def flags(path):
    return {(f.line, f.label) for f in derivant.audit(path).findings if f.verdict.accuses}


def planted(path, findings, count):
    """Copies of a paper, each with one typo in an equation that follows from others."""
    draw, lines = random.Random(7), path.read_text("utf-8").split("\n")
    derived = [f for f in findings if f.follows_from and f.verdict.holds and f.label]
    derived = [f for f in derived if f.printed in lines[f.line - 1] and "dp" not in f.printed]
    symbols = sorted({s for f in derived for s in re.findall(SLIPS["symbol"][0], f.printed)})
    for index in range(count if derived else 0):
        finding = derived[index % len(derived)]
        sites = {
            kind: list(re.finditer(pattern, finding.printed))
            for kind, (pattern, _) in SLIPS.items()
        }
        kind = draw.choice([kind for kind in sites if sites[kind]])
        site = draw.choice(sites[kind])
        new = SLIPS[kind][1](site[0], draw, symbols)
        wrong = finding.printed[: site.start()] + new + finding.printed[site.end() :]
        copy = list(lines)
        copy[finding.line - 1] = copy[finding.line - 1].replace(finding.printed, wrong)
        yield (finding.line, finding.label), "\n".join(copy)


def measure(id, path, typos):
    paper = load_paper(id)
    path = path or paper.document
    findings = derivant.audit(path).findings
    own = {(f.line, f.label) for f in findings if f.verdict.accuses}
    scripted = equation_findings(paper, read_document(path).displays, 20) if own else []
    faulty = {f.line for f in scripted if f.verdict in ("refuted", "unreadable")}
    caught = strays = total = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.md")
        for place, text in planted(path, findings, typos):
            copy.write_text(text, "utf-8")
            report = derivant.audit(copy).findings
            # A change such as α_cr to α, or a sign inside a cosine, may leave it true.
            if not any((f.line, f.label) == place and f.verdict.holds for f in report):
                found = {(f.line, f.label) for f in report if f.verdict.accuses}
                total, caught = total + 1, caught + (place in found)
                strays += len(found - own - {place})
    follow = sum(f.verdict.holds for f in findings)
    alarms = sum(line not in faulty for line, _ in own)
    rate = f"{caught} of {total}" if total else "–"
    return f"| {id} | {len(findings)} | {follow} | {len(own)} | {alarms} | {rate} | {strays if total else '–'} |"


def cold_run(count):
    """CPU seconds and peak megabytes of the whole command."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "paper.md")
        path.write_text(long_paper(count), "utf-8")
        command = [sys.executable, "-m", "derivant", "audit", "--strict", path]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--papers", type=Path, metavar="FOLDER")
    parser.add_argument("--typos", type=int, default=18, metavar="N", help="for inclined-surcharge")
    options = parser.parse_args()
    started = time.monotonic()
    with ProcessPoolExecutor(2, max_tasks_per_child=1) as pool:
        shares = {"inclined-surcharge": 1, "combined-load": 1 / 6}
        rows = {
            id: pool.submit(
                measure,
                id,
                options.papers and options.papers / f"{id}.md",
                round(options.typos * shares.get(id, 0)),
            )
            for id in sorted(library.paper_ids(), key=lambda id: -shares.get(id, 0))
        }
        runs = {count: pool.submit(cold_run, count) for count in (300, 30)}
        print(
            "| Paper | Statements | Follow | Flags | False alarms | Typos caught | Stray flags with a typo |"
        )
        print("|---|---|---|---|---|---|---|")
        print(*(rows[id].result() for id in sorted(rows)), sep="\n")
        print(
            "\n| Equations | CPU seconds, from a cold start | Times as long | Peak MB |\n|---|---|---|---|"
        )
        for count in (30, 300):
            seconds, megabytes = runs[count].result()
            print(
                f"| {count} | {seconds:.1f} | {seconds / runs[30].result()[0]:.1f} | {megabytes:.0f} |"
            )
    print(f"\nIn all, {time.monotonic() - started:.0f} s.")


if __name__ == "__main__":
    main()
