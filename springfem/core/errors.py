"""How bad input is refused."""

import difflib
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, cast

from springfem.core.messages import Message

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class InputError(ValueError):
    """Bad input. It is a ValueError, and takes the same parameter: the message for the user.

    The message names the key, the value with its unit, the limit and the way out.

    Examples
    --------
    >>> import springfem
    >>> try:
    ...     springfem.formula(springfem.Disc(size="A40"), deflection=1.2)
    ... except springfem.InputError as error:
    ...     print(error)
    load.deflection 1.2 mm is past flat (0.9 mm). Lower it, or set load.support = "lines".
    """


def bad_input(wording: str, /, **values: object) -> InputError:
    """One whose message can be shown in other units: see `Message`."""
    return InputError(Message(wording, **values))


def reason(error: BaseException) -> str:
    """Its message, with the values that it has."""
    return error.args[0] if error.args and isinstance(error.args[0], Message) else str(error)


def revised(text: str, change: Callable[[str, str], str], name: str = "") -> str:
    """With `change(name, text)` for all but the wording and the numbers of a `Message`."""
    if not isinstance(text, Message):
        return change(name, text)
    texts = {k: revised(v, change, k) for k, v in text.values.items() if isinstance(v, str)}
    return Message(text.wording, **{**text.values, **texts})


def plural(count: int, noun: str) -> str:
    return noun if count == 1 else f"{noun}s"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of the known words, or lists them all."""
    choices = list(known)
    nearest = difflib.get_close_matches(word.lower(), choices, n=1)
    return f"Did you mean {nearest[0]}?" if nearest else f"Choose from: {', '.join(choices)}."


class SomeInvalid(Exception):
    """A rule failed for some of a batch of designs whose values are arrays."""

    def __init__(self, valid: "NDArray[np.bool_]") -> None:
        self.valid = valid


def require(valid: object, wording: str | Callable[[], str], /, **values: object) -> None:
    """Refuse the input unless `valid`, which for a batch of designs is an array.

    In place of a wording and its values, a function may make the message.
    """
    if getattr(valid, "ndim", 0):
        if not (each := cast("NDArray[np.bool_]", valid)).all():
            raise SomeInvalid(each)
    elif not valid:
        raise InputError(wording()) if callable(wording) else bad_input(wording, **values)


def printable(text: str) -> str:
    """A user's text on one line, and without a terminal's control codes."""
    return "".join(each if each.isprintable() else " " for each in text)


def shown(value: object) -> str:
    """A user's value for a message, on one short line."""
    text = f'"{value}"' if isinstance(value, str) else str(value).lower()
    text = printable(text[:200])
    return text if len(text) <= 60 else text[:57] + "..."
