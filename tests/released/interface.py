"""The commands' flags and the Python interface, described as plain values."""

import inspect
import json

import pydantic
import typer

import assessment
from tests.released.internals import cli

_PROTOCOL = {"__getitem__", "__iter__", "__len__", "__contains__", "__call__"}


def commands():
    """Each command's arguments in order, and its options by flag."""
    group = typer.main.get_command(cli.app)
    described = {}
    for name, command in {"germon": group, **group.commands}.items():
        arguments, options = [], {}
        for parameter in command.params:
            usage = {
                "required": parameter.required,
                "repeats": parameter.multiple or parameter.nargs == -1,
                "default": _plain(parameter.default),
            }
            if parameter.param_type_name == "argument":
                arguments.append(usage)
            else:
                for flag in (*parameter.opts, *parameter.secondary_opts):
                    options[flag] = usage | {"takes_value": not parameter.is_flag}
        described[name] = {"arguments": arguments, "options": options}
    return described


def parameters(function):
    """Those of a function or a constructor, in order. A required one has no `default`."""
    described = []
    for parameter in inspect.signature(function).parameters.values():
        described.append({"name": parameter.name, "kind": parameter.kind.name})
        if parameter.default is not parameter.empty:
            described[-1]["default"] = _plain(parameter.default)
    return described


def attributes(cls):
    """A class's public fields, properties and methods, without those that a library's base class supplies."""
    names = set()
    for base in cls.__mro__:
        if base.__module__.startswith("assessment"):
            names |= {*vars(base), *inspect.get_annotations(base)}
    names.discard("model_config")
    return sorted(name for name in names if not name.startswith("_") or name in _PROTOCOL)


def resolve(dotted_name):
    """A name such as `fit` or `AdviceResult.table`."""
    target = assessment
    for name in dotted_name.split("."):
        target = getattr(target, name)
    return target


def signatures():
    """The parameters of every function, constructor and public method."""
    described = {}
    for name in assessment.__all__:
        described[name] = parameters(target := resolve(name))
        for attribute in attributes(target) if inspect.isclass(target) else ():
            if inspect.isroutine(method := getattr(target, attribute, None)) and callable(method):
                described[f"{name}.{attribute}"] = parameters(method)
    return described


def classes():
    return {name: attributes(resolve(name)) for name in assessment.__all__ if inspect.isclass(resolve(name))}


def returned_objects():
    """The documented parts of results whose classes `assessment` does not name, and the DataFrames."""
    stock = assessment.load("albacore", {"risk.bootstraps": 20, "risk.horizon": 4})
    fit = assessment.fit(stock)
    uncertainty = assessment.uncertainty(stock)
    risk = assessment.risk(stock, {"Cut": [25, 20, 15]})
    diagnosis = assessment.diagnose(stock)
    advice = assessment.advise(stock)
    per_recruit = assessment.per_recruit("albacore-two-fleets")
    minimum_size = assessment.minimum_size(stock)
    stabilized = assessment.stabilize("southern-bluefin")
    parts = {
        "uncertainty.intervals": uncertainty.intervals["msy"],
        "risk.projections": risk.projections["Cut"],
        "diagnose.likelihood": diagnosis.likelihood,
        "advise.finding": advice.finding,
        "advise.matrix": advice.matrix,
        "per_recruit.reference_points": next(iter(per_recruit.reference_points.values())),
        "derive_selectivity": assessment.derive_selectivity(
            "bigeye-simulated", "longline", None, "purse_seine"
        ),
        "stabilize.method_1": stabilized.method_1,
    }
    frames = {
        "fit.series": fit.series,
        "fit.predicted": fit.predicted,
        "uncertainty.table": uncertainty.table,
        "uncertainty.replicates": uncertainty.replicates,
        "risk.table": risk.table,
        "diagnose.table": diagnosis.table,
        "sensitivity.table": assessment.sensitivity(stock, {"Fox": {"model.type": "fox"}}).table,
        "advise.table": advice.table(),
        "robustness.table": assessment.robustness(stock, {"Ricker": 1}).table(),
        "per_recruit.isopleths": per_recruit.isopleths,
        "minimum_size.table": minimum_size.table,
        "stabilize.age_structure": stabilized.age_structure,
    }
    return {name: {"attributes": attributes(type(part))} for name, part in parts.items()} | {
        name: {"index": list(frame.index.names), "columns": list(map(str, frame.columns))}
        for name, frame in frames.items()
    }


def _plain(default):
    if isinstance(default, pydantic.BaseModel):
        return default.model_dump(mode="json")
    return json.loads(json.dumps(default, default=str))
