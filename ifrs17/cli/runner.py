"""What stands between Typer and a command.

Typer makes one option of each parameter, and a report has some twenty that it shares with the others. So a command may
take an `OptionGroup`: Typer is shown the group's fields in its place, and the command receives them put together again.

The runner also turns a refusal into a message and exit status 1.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import TypeGuard, TypeVar

import typer

from ifrs17.cli.option_groups import OptionGroup
from ledger.domain.errors import Refused
from reports.render.printable import printable

CommandFunction = Callable[..., None]
_Result = TypeVar("_Result")


class Runner:
    """A command as Typer reads it: with its name and help, and a parameter for every option."""

    def __init__(self, command: CommandFunction) -> None:
        self._command = command
        options = list(_options_of(command))
        self.__name__ = command.__name__
        self.__doc__ = command.__doc__
        self.__signature__ = inspect.Signature(options)
        self.__annotations__ = {option.name: option.annotation for option in options}

    def __call__(self, **given: object) -> None:
        try:
            _call(self._command, given)
        except Refused as refusal:
            typer.echo(f"Refused: {printable(str(refusal))}", err=True)
            raise typer.Exit(1) from None


def _options_of(function: Callable[..., object]) -> Iterator[inspect.Parameter]:
    for parameter in inspect.signature(function).parameters.values():
        if _is_group(parameter.annotation):
            yield from _options_of(parameter.annotation)
        else:
            yield parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)  # which may come in any order


def _call(function: Callable[..., _Result], given: Mapping[str, object]) -> _Result:
    """Call a command, or make a group, with the options that are its own."""
    arguments: dict[str, object] = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if _is_group(parameter.annotation):
            arguments[name] = _call(parameter.annotation, given)
        else:
            arguments[name] = given[name]
    return function(**arguments)


def _is_group(annotation: object) -> TypeGuard[type[OptionGroup]]:
    return isinstance(annotation, type) and issubclass(annotation, OptionGroup)
