"""The public names, arguments and flags of the package that is imported.

Run as a script with release 0.1.0, it wrote release_0_1_0/interface.json.
"""

import argparse
import dataclasses
import importlib
import inspect
import json
import sys

import ccmrmp_fast as cc
from ccmrmp_fast import _cli, cython_risk, risk


def arguments(function):
    """Each one's name, kind and default. A compiled function has no signature."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        f"{p.name} {p.kind.name} {'required' if p.default is p.empty else repr(p.default)}"
        for p in parameters
    ]


def members(kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    inherited = dir(ValueError) if issubclass(kind, Exception) else []
    return sorted(name for name in {*fields, *dir(kind)} - {*inherited} if not name.startswith("_"))


def python_names():
    found = {name: getattr(cc, name) for name in cc.__all__}
    for module in (risk, cython_risk):
        short = module.__name__.rpartition(".")[2]
        for name, value in vars(module).items():
            if (
                not name.startswith("_")
                and callable(value)
                and (module is cython_risk or name in risk.__all__)
            ):
                found[f"{short}.{name}"] = value
    for name, kind in list(found.items()):
        if inspect.isclass(kind):
            found |= {f"{name}.{member}": getattr(kind, member, None) for member in members(kind)}
    return {name: arguments(value) for name, value in found.items()}


def flags():
    """For each command, every spelling of its flags, with the default and the choices."""
    found = {}
    for name in _cli._COMMANDS:
        parser = argparse.ArgumentParser(add_help=False)
        importlib.import_module(f"ccmrmp_fast._cli.{name}").add_arguments(parser)
        found[name] = {
            flag: [repr(action.default), *map(str, action.choices or ())]
            for action in parser._actions
            for flag in action.option_strings or [action.dest]
        }
    return found


if __name__ == "__main__":
    json.dump({"python": python_names(), "flags": flags()}, sys.stdout, indent=1, sort_keys=True)
