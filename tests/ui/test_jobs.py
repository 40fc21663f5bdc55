import threading

import pytest

from ipmviz.ui import jobs

PATIENCE = 60


def endless(progress):
    while True:
        progress(0.5, "going")


def test_an_error_reaches_the_page_each_time_it_asks():
    job = jobs.Job(lambda progress: 1 / 0)
    assert job.wait(PATIENCE)
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            job.result()


@pytest.mark.parametrize("end", [jobs.Job.cancel, jobs.Job.abandon])
def test_a_job_can_be_ended(end):
    job = jobs.Job(endless)
    end(job)
    assert job.wait(PATIENCE)
    assert job.result() is None


def test_a_job_that_nobody_watches_ends_itself(monkeypatch):
    monkeypatch.setattr(jobs, "UNWATCHED", 0.01)
    job = jobs.Job(endless)
    assert job.wait(PATIENCE)
    assert job.abandoned


def test_heavy_jobs_run_one_at_a_time_and_all_finish(monkeypatch):
    monkeypatch.setattr(jobs, "HEAVY", -1)
    monkeypatch.setattr(jobs, "TURN", 0.002)
    monkeypatch.setattr(jobs, "LONGEST_WAIT", PATIENCE)
    busy, pause = threading.Lock(), threading.Event()

    def work(progress):
        for _ in range(10):
            progress(0, "")
            assert busy.acquire(blocking=False)
            pause.wait(0.001)
            busy.release()
        return "done"

    started = [jobs.Job(work) for _ in range(4)]
    assert [job.wait(PATIENCE) and job.result() for job in started] == ["done"] * 4
