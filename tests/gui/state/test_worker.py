from threading import current_thread, main_thread

from scnd_desk.gui.state.worker import Worker


def test_work_runs_off_the_gui_thread_and_reports_on_it_in_order(qtbot):
    worker, seen = Worker(), []
    worker.changed.connect(lambda: seen.append(("busy", worker.busy)))
    worker.progressed.connect(lambda activity: seen.append((activity.text, current_thread() is main_thread())))

    def work(job):
        job.report(0.5, "half")
        return current_thread()

    worker.start("Working", work, lambda thread: seen.append(("done", thread is not current_thread() is main_thread())))
    qtbot.waitUntil(lambda: not worker.busy, timeout=60_000)
    assert seen == [("busy", True), ("half", True), ("done", True), ("busy", False)]


def test_a_new_job_stops_the_old_and_drops_its_outcome(qapp):
    worker, outcomes = Worker(), []
    worker.start("First", lambda job: job.stop.wait(), outcomes.append)
    worker.start("Second", lambda job: "second", outcomes.append)
    worker.finish()
    assert outcomes == ["second"]


def test_stop_keeps_the_outcome_and_a_failure_is_never_silent(qapp):
    worker, outcomes, errors = Worker(), [], []
    worker.start("Waiting", lambda job: job.stop.wait(), outcomes.append)
    worker.stop()
    worker.finish()
    worker.start("Dividing", lambda job: 1 / 0, outcomes.append, errors.append)
    worker.finish()
    assert (outcomes, [type(error) for error in errors], worker.busy) == ([True], [ZeroDivisionError], False)
