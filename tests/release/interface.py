"""Describes the public interface of whichever RateReview is imported, as named facts.

A later release may add facts, and may add to a fact that is a list. A list of what something `requires` is the
other way round: it may only shrink. Run as a script, this writes the facts into a folder.
"""

import argparse
import dataclasses
import enum
import gzip
import inspect
import json
import re
import sys
import tomllib
import typing
from collections import defaultdict
from pathlib import Path

import exhibits
from exhibits import toolkit

CHECKOUT = Path(exhibits.__file__).parent.parent
_OPERATOR = re.compile(r"__(r?(add|sub|mul|truediv|pow)|neg|lt|le|gt|ge|bool|getitem|contains|iter|len|call)__")


def broken(recorded, present):
    """A line for each recorded fact that no longer holds."""
    lines = []
    for name, then in recorded.items():
        if name not in present:
            lines.append(f"{name}: gone")
            continue
        now = present[name]
        if name.endswith(" requires"):
            holds = set(now) <= set(then)
        elif isinstance(then, list) and isinstance(now, list):
            holds = set(then) <= set(now)
        else:
            holds = then == now
        if not holds:
            lines.append(f"{name}: was {then}, is {now}")
    return lines


# Python


def python():
    for module in (exhibits, toolkit):
        for name in module.__all__:
            if name != "__version__":
                yield from describe(f"{module.__name__}.{name}", getattr(module, name))
    yield "exhibits.__version__", type(exhibits.__version__).__name__
    # Classes that have no public name, but whose objects the public functions hand out.
    assumptions = typing.get_type_hints(toolkit.Calculation)["assumptions"]
    yield from members("Calculation.assumptions", assumptions)
    yield from members("develop()", typing.get_type_hints(toolkit.develop)["return"])
    yield from members("decimals()", type(toolkit.RATIO))
    yield from members("Result.heading", type(exhibits.calculate(exhibits.Review("rate-indication")).heading))


def describe(name, thing):
    if inspect.ismodule(thing):
        for each, function in inspect.getmembers(thing, inspect.isfunction):
            if not each.startswith("_") and function.__module__ == thing.__name__:
                yield from signature(f"{name}.{each}", function)
    elif isinstance(thing, enum.EnumType):
        yield name, list(thing.__members__)  # the values are display text
    elif inspect.isclass(thing):
        yield f"{name} is a", [base.__name__ for base in thing.__mro__[1:] if is_public(base)]
        if inspect.isfunction(thing.__init__) or issubclass(thing, tuple):
            yield from signature(name, thing)
        yield from members(name, thing)
    elif inspect.isfunction(thing):
        yield from signature(name, thing)
    else:
        yield name, value_of(thing)


def is_public(cls):
    return cls.__module__ == "builtins" or cls.__name__ in (*exhibits.__all__, *toolkit.__all__)


def members(name, cls):
    attributes = set()
    for base in cls.__mro__:
        if base.__module__.startswith("exhibits"):
            attributes |= {*vars(base), *inspect.get_annotations(base), *assigned_in_constructor(base)}
    public = sorted(each for each in attributes if not each.startswith("_") or _OPERATOR.fullmatch(each))
    methods = [each for each in public if inspect.isroutine(getattr(cls, each, None)) and not is_cached(cls, each)]
    yield f"{name} attributes", [each for each in public if each not in methods]
    for method in methods:
        yield from signature(f"{name}.{method}", getattr(cls, method))


def is_cached(cls, name):
    return type(getattr(cls, name)).__name__ == "cached_property"


def assigned_in_constructor(cls):
    if dataclasses.is_dataclass(cls) or "__init__" not in vars(cls):
        return []
    return re.findall(r"\bself\.(\w+)", inspect.getsource(cls.__init__))


def signature(name, function):
    required = []
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, parameter in enumerate(parameters):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield f"{name}({parameter.kind.description})", True
            continue
        ways = []
        if parameter.kind != parameter.POSITIONAL_ONLY:
            ways.append("by keyword")
        if parameter.kind != parameter.KEYWORD_ONLY:
            ways.append(f"at position {position}")
        yield f"{name}({parameter.name})", ways
        if parameter.default is parameter.empty:
            required.append(parameter.name)
        else:
            yield f"{name}({parameter.name}) default", value_of(parameter.default)
    yield f"{name} requires", required


def value_of(thing):
    """A constant or a default, without its display text and in a form that new fields only add to."""
    if isinstance(thing, enum.Enum):
        return thing.name
    if isinstance(thing, toolkit.Assumption | toolkit.TableSpec):
        return thing.name
    if isinstance(thing, toolkit.Column):
        return thing.key
    if isinstance(thing, toolkit.Expr):
        return thing.value
    if dataclasses.is_dataclass(thing):
        return [f"{name}={value!r}" for name, value in dataclasses.asdict(thing).items()]
    if thing and isinstance(thing, tuple) and dataclasses.is_dataclass(thing[0]):
        return [value_of(each) for each in thing]
    return re.sub(r" at 0x\w+", "", repr(thing))


# What operators use


def operations():
    from ratereview import cli
    from reviews import tasks

    yield from command("ratereview", cli._parser())
    for name, task in sorted(tasks.app.tasks.items()):
        if not name.startswith("celery."):
            yield from signature(f"task {name}", task.run)
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for name, target in project["scripts"].items():
        yield f"script {name}", target
    yield "entry point group", exhibits.registry.ENTRY_POINT_GROUP
    source = "".join(path.read_text(encoding="utf-8") for path in (CHECKOUT / "ratereview").rglob("*.py"))
    yield "environment", sorted(set(re.findall(r'"(RATEREVIEW_\w+|DATABASE_URL|CELERY_BROKER_URL)"', source)))


def command(name, parser):
    required, position = [], 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for subcommand, subparser in action.choices.items():
                yield from command(f"{name} {subcommand}", subparser)
            continue
        spellings = action.option_strings
        if not spellings:
            position += 1
            spellings = [f"argument {position}"]
        if action.required:
            required += spellings
        for spelling in spellings:
            yield f"{name} {spelling}", "flag" if action.nargs == 0 else "takes a value"
            if action.choices:
                yield f"{name} {spelling} choices", [str(choice) for choice in action.choices]
            if action.default not in (None, argparse.SUPPRESS):
                yield f"{name} {spelling} default", str(action.default)
    yield f"{name} requires", required


# The REST API and the pages


def api():
    from drf_spectacular.generators import SchemaGenerator

    schema = SchemaGenerator().get_schema(public=True)
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            yield from route(f"{method.upper()} {path}", operation)
    for name, component in schema["components"]["schemas"].items():
        yield from fields(name, component, sent=name.endswith("Request"))


def route(name, operation):
    parameters = operation.get("parameters", [])
    required = [parameter["name"] for parameter in parameters if parameter.get("required")]
    for parameter in parameters:
        yield from fields(f"{name} {parameter['in']} {parameter['name']}", parameter["schema"], sent=True)
    body = operation.get("requestBody", {})
    if body.get("required"):
        required.append("a body")
    for media_type, content in body.get("content", {}).items():
        yield from fields(f"{name} takes {media_type}", content["schema"], sent=True)
    for status, response in operation["responses"].items():
        yield f"{name} answers {status}", True
        for media_type, content in response.get("content", {}).items():
            yield from fields(f"{name} answers {status} {media_type}", content["schema"], sent=False)
    yield f"{name} requires", required


def fields(name, schema, *, sent):
    """`sent` tells what a client sends from what it receives."""
    alternatives = schema.get("allOf") or schema.get("oneOf") or [schema]
    yield name, [each.get("$ref", "").rpartition("/")[2] or each.get("type", "any") for each in alternatives]
    if "enum" in schema:
        yield f"{name} choices", [str(choice) for choice in schema["enum"]]
    if sent and schema.get("nullable"):
        yield f"{name} may be null", True
    if sent and "properties" in schema:
        yield f"{name} requires", schema.get("required", [])
    for field, inner in schema.get("properties", {}).items():
        yield from fields(f"{name}.{field}", inner, sent=sent)
    for part in ("items", "additionalProperties"):
        if isinstance(schema.get(part), dict):
            yield from fields(f"{name}[]", schema[part], sent=sent)


def urls(patterns, start="/"):
    """An example of each URL, those of the API included."""
    for each in patterns:
        url = start + re.sub(r"<.*?>", "1", str(each.pattern))
        if hasattr(each, "url_patterns"):
            yield from urls(each.url_patterns, url)
        elif each.name != "no-such-route":
            yield url


# Review folders and figure addresses


def review_types():
    for kind in exhibits.review_types().values():
        yield f"{kind.name} requires", [table.name for table in kind.tables if table.required]
        for table in kind.tables:
            name = f"{kind.name} table {table.name}"
            yield f"{name} key", list(table.key)
            yield f"{name} requires", [field.name for field in table.fields if not field.optional]
            for field in table.fields:
                yield f"{name}.{field.name}", field.kind.name
                if field.choices:
                    yield f"{name}.{field.name} choices", list(field.choices)
        for assumption in kind.assumptions:
            name = f"{kind.name} assumption {assumption.name}"
            # A list that may also be one item still takes all that the item did.
            takes_one = getattr(assumption, "or_single", False)
            yield name, assumption.takes.name.removesuffix("S") if takes_one else assumption.takes.name
            if assumption.default is not None:
                yield f"{name} default", json.dumps(assumption.default, default=str)
            if assumption.choices:
                yield f"{name} choices", list(assumption.choices)


def addresses(result):
    """The public addresses, as blocks of an exhibit, rows, and the columns that all of those rows have."""
    columns = defaultdict(list)
    for figure in result.all_figures():
        if not figure.helper and figure.value is not None:
            columns[figure.exhibit.name, figure.row].append(figure.column)
    rows = defaultdict(list)
    for (exhibit, row), names in columns.items():
        rows[exhibit, tuple(names)].append(row)
    return [[exhibit, keys, names] for (exhibit, names), keys in rows.items()]


SUBJECTS = {"python": python, "operations": operations, "api": api, "review-types": review_types}


def record(folder):
    import django
    from django.urls import get_resolver

    from exhibits.examples import example_names, load_example

    django.setup()
    for subject, facts in SUBJECTS.items():
        lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in dict(facts()).items()]
        (folder / f"{subject}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
    (folder / "urls.txt").write_text("\n".join(urls(get_resolver().url_patterns)) + "\n", encoding="utf-8")
    examples = {name: addresses(exhibits.calculate(load_example(name))) for name in example_names()}
    (folder / "addresses.json.gz").write_bytes(gzip.compress(json.dumps(examples).encode(), mtime=0))


if __name__ == "__main__":
    record(Path(sys.argv[1]))
