import signal

import pytest

from eopl_repl.repl.keyboard import interrupts


def press_ctrl_c():
    signal.raise_signal(signal.SIGINT)


def test_ctrl_c_interrupts_only_where_it_is_allowed_and_only_once():
    before, reached = signal.getsignal(signal.SIGINT), []
    with pytest.raises(KeyboardInterrupt), interrupts(True):
        with interrupts(False):
            press_ctrl_c()
            reached.append("the end of the prompt")
        try:
            press_ctrl_c()
            reached.append("the end of the run")
        finally:
            press_ctrl_c()
            reached.append("the end of the tidying")
    assert reached == ["the end of the prompt", "the end of the tidying"]
    assert signal.getsignal(signal.SIGINT) is before
