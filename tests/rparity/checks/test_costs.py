"""Where a check's time is said to go, and what it must not add to a port's."""

import resource
import time

from rparity import Check, RFunction
from rparity._r.session import session


def test_r_s_work_for_a_hook_is_counted_once_as_r_s(r, monkeypatch):
    """On a clock that moves only while R is asked, and by one second each time."""
    reference = r("x")

    def hook(inputs):
        return {"x": reference(**inputs)}

    check = Check("c", reference, lambda x: x, examples=[{"x": 1.0}], to_reference=hook)
    assert check.run()
    asked, exchange = [], session._running().exchange
    monkeypatch.setattr(session._worker, "exchange", lambda *x: asked.append(x) or exchange(*x))
    monkeypatch.setattr(time, "perf_counter", lambda: float(len(asked)))
    seconds = check.run().seconds
    assert len(asked) >= 2
    assert seconds == {"python": 0, "r": len(asked), "total": len(asked)}


def test_a_port_s_calls_take_no_new_memory_at_any_depth():
    """At some depths CPython would map and touch a new page for each of the 2,000 calls."""

    def page_faults(depth):
        if depth:
            return page_faults(depth - 1)
        before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
        for _ in range(2000):
            (lambda: None)()
        return resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before

    def port():
        return max(map(page_faults, range(400))) < 1000

    assert Check("c", lambda: True, port, examples=[{}]).run()


def test_r_keeps_no_source_text_as_under_rscript():
    """Keeping it slows `parse`, and changes how a function is printed."""
    printed = RFunction.inline("function() capture.output(eval(parse(text = 'function(x)  x+1')))")
    assert printed()[1] == "x + 1"
