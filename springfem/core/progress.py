"""How a long run tells of its steps."""

from collections.abc import Callable

from springfem.core.messages import Message

Progress = Callable[[str], None]  # is told of each step, in a line of text


class Compiling(str):
    """The one step that may be silent for minutes, and is wasted if it is cut short."""


COMPILING = Compiling("Compiling the solver: once for each kind of processor")


def quiet(_: str) -> None:
    pass


def within(progress: Progress, stage: str) -> Progress:
    """For the steps of one stage of a run, such as a set of a stack."""

    def tell(step: str) -> None:
        led = Message("{stage} {step_text}", stage=stage, step_text=step)
        progress(step if isinstance(step, Compiling) else led)

    return tell
