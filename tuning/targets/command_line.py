"""`--command`: a program's command line, with placeholders."""

import re
import shlex
from collections.abc import Iterable, Mapping

from ...common.errors import InputError
from ..objects import name_in
from ..space import Configuration, Parameter
from .instances import shell_words

OWN = INSTANCE, SEED, BOUND, PARAMETERS = "instance", "seed", "bound", "parameters"
# Doubled braces stand for themselves, and so does a variable of the shell.
_PLACEHOLDER = re.compile(r"\{(\{[^{}\s]+\})\}|(?<!\$)\{([^{}\s\"',$]+)\}")
_OF_A_SHELL = re.compile(r"\|\|?|&&?|;|\d?[<>].*")


class CommandLine:
    """It is split into words first, so that no value can become two or be run."""

    def __init__(self, template: str, parameters: Iterable[Parameter]) -> None:
        try:
            self.words = shlex.split(template)
        except ValueError:
            raise InputError(f"--command has a quote that is not closed: {template}") from None
        self._template, self._space = template, {p.name: p for p in parameters}
        self.names = {name for word in self.words for name in _names_in(word)}

    def check(self) -> None:
        if not self.words:
            raise InputError("--command is empty")
        for word in filter(_OF_A_SHELL.fullmatch, self.words):
            if word in self._template.split():
                raise InputError(
                    f"--command runs without a shell, so {word} would reach the program as a word; "
                    "--cost finds the cost in its output"
                )
        for name in sorted(self.names - {*OWN, *self._space}):
            raise InputError(
                f"--command has {{{name}}}, which is neither a parameter nor one of "
                f"{', '.join(OWN)}; double the braces to keep them"
            )
        for name in sorted(self.names & set(OWN) & set(self._space)):
            raise InputError(f"{{{name}}} in --command is ambiguous; rename the parameter {name}")
        for parameter in self._unnamed() if PARAMETERS not in self.names else ():
            raise InputError(
                f"--command does not pass {parameter.name}; add {{parameters}} or {{{parameter.name}}}"
            )
        for parameter in (p for p in self._space.values() if p.objects):
            for name in filter(None, map(name_in, parameter.domain)):
                raise InputError(
                    f"{parameter.name} has the object {name}, which no command can take"
                )
        for word in self.words:
            names = _names_in(word)
            for name in (
                n for n in names if names[1:] and n not in OWN and self._space[n].condition
            ):
                raise InputError(
                    f"{name} may be inactive, so it needs a word of its own in --command, not {word}"
                )

    def filled(self, configuration: Configuration, own: Mapping[str, str]) -> list[str]:
        """An inactive parameter takes its word along, and the flag before it if it is the whole word."""
        switches = [
            word
            for parameter in self._unnamed()
            if parameter.name in configuration
            for word in _switch_words(parameter, configuration[parameter.name])
        ]
        values = {name: _value(self._space[name], text) for name, text in configuration.items()}
        values |= {**own, PARAMETERS: " ".join(switches)}
        words: list[str] = []
        for before, word in zip(["", *self.words], self.words, strict=False):
            if word == f"{{{PARAMETERS}}}":
                words += switches
            elif all(name in values for name in _names_in(word)):
                words.append(_PLACEHOLDER.sub(lambda found: found[1] or values[found[2]], word))
            elif _PLACEHOLDER.fullmatch(word) and re.fullmatch(r"-[^={]+", before):
                words.pop()
        return words

    def _unnamed(self) -> list[Parameter]:
        return [p for p in self._space.values() if p.name not in self.names]


def _names_in(word: str) -> list[str]:
    return [found[2] for found in _PLACEHOLDER.finditer(word) if found[2]]


def _value(parameter: Parameter, text: str) -> str:
    """A parameter file keeps the single quotes around a value with a space."""
    if parameter.objects:
        return str(parameter.typed(text))
    return text[1:-1] if re.fullmatch(r"'[^']*'", text) else text


def _switch_words(parameter: Parameter, text: str) -> list[str]:
    """As irace's shell would split them. A value from Python stays one word."""
    value = shlex.quote(_value(parameter, text)) if parameter.objects else text
    return shell_words(parameter.switch + value)
