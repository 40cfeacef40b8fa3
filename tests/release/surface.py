"""Print, as JSON, the arguments and flags of whichever hale Python finds."""

import argparse
import inspect
import json
import runpy
import sys

import hale


def arguments(function):
    return [
        {"name": p.name, "kind": p.kind.name, "default": repr(p.default)}
        for p in inspect.signature(function).parameters.values()
    ]


def flags(parser):
    return {
        name: {
            "values": action.nargs,
            "required": action.required,
            "default": repr(action.default),
            "choices": list(action.choices or []),
        }
        for action in parser._actions
        for name in action.option_strings or [action.metavar]
    }


def describe(parser, _):
    [commands] = [action.choices for action in parser._actions if action.choices]
    public = {name: getattr(hale, name) for name in hale.__all__}
    surface = {
        "names": hale.__all__,
        "functions": {name: arguments(f) for name, f in public.items() if inspect.isfunction(f)},
        "commands": {name: flags(command) for name, command in commands.items()},
    }
    print(json.dumps(surface))
    sys.exit()


if __name__ == "__main__":
    argparse.ArgumentParser.parse_args = describe
    runpy.run_module("hale", run_name="__main__")
