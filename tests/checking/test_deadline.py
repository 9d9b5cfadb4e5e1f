import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import python

from derivant.checking.deadline import OutOfTime, within


def forever():
    while True:
        try:
            sum(range(100))
        except Exception:
            continue


def test_work_that_ends_gives_its_result_or_its_error():
    assert within(60, lambda: 7) == 7
    with pytest.raises(ZeroDivisionError):
        within(60, lambda: 1 / 0)


def test_endless_work_is_stopped_even_if_it_swallows_errors():
    with pytest.raises(OutOfTime):
        within(0.05, forever)


def test_it_works_from_threads():
    with ThreadPoolExecutor(2) as pool:
        futures = [pool.submit(within, 0.05, forever) for _ in range(2)]
    assert all(isinstance(future.exception(), OutOfTime) for future in futures)


def test_it_works_inside_a_running_event_loop_as_in_jupyter():
    async def cell():
        within(0.05, forever)

    with pytest.raises(OutOfTime):
        asyncio.run(cell())


def test_an_inner_limit_does_not_swallow_the_outer():
    def persistent():
        try:
            within(60, forever)
        except OutOfTime:
            return "the inner limit caught it"

    with pytest.raises(OutOfTime):
        within(0.05, persistent)


def test_no_interrupt_leaks_out_of_work_that_ends_on_the_deadline():
    outcomes = set()
    for size in range(1, 400):
        try:
            outcomes.add(within(0.0005, lambda size=size: all(n >= 0 for n in range(size * 150))))
        except OutOfTime:
            outcomes.add(False)
    assert outcomes <= {True, False}


def test_it_works_in_a_script_with_no_main_guard(tmp_path):
    script = tmp_path / "bare.py"
    script.write_text(
        "import derivant\n"
        "print('start')\n"
        "report = derivant.audit('inclined-surcharge', time_limit=1e-4)\n"
        "print(*{f.verdict for f in report.findings if f.label == '26'})\n"
    )
    assert python(script).stdout.split() == ["start", "undecided"]
