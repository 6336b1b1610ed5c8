"""Prints the public names, arguments and flags, for a release's `surface.json`."""

import inspect
import json

import typer

import vrptune
from vrptune.tuning.cli.main import app


def arguments(public):
    if not callable(public) or (inspect.isclass(public) and issubclass(public, Exception)):
        return {}
    return {
        name: [own.kind.name, "required" if own.default is own.empty else "optional"]
        for name, own in inspect.signature(public).parameters.items()
    }


def surface():
    commands = typer.main.get_command(app).commands
    return {
        "python": {name: arguments(getattr(vrptune, name)) for name in vrptune.__all__},
        "commands": {
            name: [flag for own in command.params for flag in own.opts]
            for name, command in commands.items()
        },
    }


if __name__ == "__main__":
    print(json.dumps(surface()))
