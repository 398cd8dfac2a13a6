"""The commands as functions. Keywords become the command's own arguments, so the two always agree."""

from __future__ import annotations

import dataclasses
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _frames, _native
from ._custom import Model, Policy, model_parts, policy_parts
from ._native import Error, Trace
from ._report import Report, as_keywords
from ._results import Figure, Fit, Recall, Run

if TYPE_CHECKING:
    import polars as pl

    from ._native import _ModelParts

#: A `Trace`, a data set's name, paths, a pandas or polars frame, or a sequence of ids.
Data = Any
PathLike = str | os.PathLike[str]

#: Stands on the command line for data that are given beside it.
HELD = ["--", "-"]


def load(data: Data, **options: object) -> Trace:
    """Read a corpus once, to use in several calls.

    `data` is a data set's name, a path or glob, a list of `Path`s, a pandas or polars frame, or any other
    sequence, whose members are then the ids of the items used. The keywords are the reading options, such as
    `date_column="day"` or `stop_words=["top-ten"]`. Every other function takes the same. Of
    them, only `step` can be changed once a corpus has been read.
    """
    frame, ids, loaded, inputs = None, None, None, HELD
    reading = sorted(set(options) - {"seed", "threads"})
    if isinstance(data, Trace):
        if too_late := [key for key in reading if key != "step"]:
            raise Error(
                f"{', '.join(too_late)}: this trace has been read already; give reading options to `load`"
            )
        if options.get("step") is None:
            return data
        loaded = data
    elif isinstance(data, str | os.PathLike):
        inputs = ["--", os.fspath(data)]
    elif (frame := _frames.to_parquet(data)) is not None:
        labels = list(data.columns) if hasattr(data, "iloc") and hasattr(data, "columns") else []
        for key in (key for key in reading if key.endswith("_column") and type(options[key]) is int):
            options[key] = _frames.column_name(options[key]) if options[key] in labels else options[key]
    elif (members := members_of(data)) and all(isinstance(member, os.PathLike) for member in members):
        inputs = ["--", *map(os.fspath, members)]
    elif reading:
        import polars as pl

        frame = _frames.to_parquet(pl.DataFrame({"item": checked_ids(members)}))
    else:
        ids = checked_ids(members)
    with reporting() as report:
        return _native.load(["corpus", *flags(options), *inputs], frame, ids, loaded, report)


def simulate(
    data: Data,
    policies: str | Policy | Iterable[str | Policy],
    sizes: int | str | Iterable[int | str],
    **options: object,
) -> pl.DataFrame:
    """Count the hits and misses of each policy at each size: a count of items, `"10%"` or `"16MiB"`."""
    return table(call("simulate", data, {"size": sizes, **options}, policies=listed(policies)))


def curves(
    data: Data,
    policies: str | Policy | Iterable[str | Policy] = (),
    size: int | str | None = None,
    window: int | None = None,
    **options: object,
) -> pl.DataFrame:
    """Count the practice, recency and spacing cases of the environment, and of any policies' caches."""
    return table(call("curves", data, {"size": size, "window": window, **options}, policies=listed(policies)))


def predict(
    data: Data,
    model: str | Model,
    table: str = "items",
    window: int | str | None = None,
    **options: object,
) -> pl.DataFrame:
    """Give each item's odds for the step after the corpus ends, or with `table="uses"` each use's log odds.

    Nothing is fitted: pass one of `fit(...).fitted` for calibrated odds. The model sees `window` steps back, or
    `"all"`. A step is a day, or a request if there are no dates, unless `step` names another. An item not used
    in that time has null odds.
    """
    files = call("predict", data, {"table": table, "window": window, **options}, models=[model])
    return _frames.read(files["table.parquet"])


def fit(
    data: Data,
    models: str | Model | Iterable[str | Model],
    window: int | str | None = None,
    **options: object,
) -> Fit:
    """Fit models of memory to the earlier days, and score them on the later ones. `window` may be "all"."""
    models = listed(models)
    files = call("fit", data, {"window": window, **options}, models=models)
    tables, figures = unpacked(files)
    custom = {str(model): model for model in models if isinstance(model, Model)}
    fitted = {
        name: dataclasses.replace(custom[name], held=full.removeprefix(custom[name].name))
        if name in custom
        else full
        for name, full in tables["scores"].select("model", "fitted").drop_nulls().iter_rows()
    }
    return Fit(**tables, fitted=fitted, figures=figures)


def recall(data: Data, models: str | Model | Iterable[str | Model] = (), **options: object) -> Recall:
    """Fit models to people's recall, and score them on held-out trials.

    `data` is a data set's name, one or more paths, or a pandas or polars frame of trials or of condition means.
    A model of your own takes the outcomes into account as `mine.with_outcomes()`. With `load=`, name it in
    `models` if the file has it.
    """
    if "table" in options:
        raise Error("`recall` returns every table; choose one from the result, as in `.trials`")
    frame = _frames.to_parquet(data)
    inputs = HELD if frame is not None else ["--", *map(os.fspath, listed(data))]
    models = listed(models)
    parts = own_parts(models)
    named = [] if options.get("load") and all(isinstance(model, Model) for model in models) else models
    arguments = ["recall", *flags({"model": named}), *flags(options), *inputs]
    with reporting() as report:
        tables, figures = unpacked(dict(_native.call(arguments, None, [], parts, frame, report)))
    return Recall(**tables, figures=figures)


def run(paths: PathLike | Iterable[PathLike] = (), out: PathLike | None = None, **options: object) -> Run:
    """Run experiment files, or folders of them, and write their figures and tables below `out`."""
    import polars as pl

    if options.get("slurm") or options.get("shard"):
        raise Error("to spread a sweep over jobs, use the command `needodds run`")
    with reporting() as report:
        arguments = ["run", *flags({"out": out, **options}), "--", *map(os.fspath, listed(paths))]
        experiments = table(dict(_native.call(arguments, None, [], [], None, report)))
    files = {
        Path(name, output): Path(folder, output)
        for name, folder in experiments.select("experiment", "folder").iter_rows()
        for output in json.loads(Path(folder, "run.json").read_bytes())["outputs"]
    }

    def having(suffix: str) -> Iterator[tuple[str, bytes]]:
        names = (name for name in files if name.suffix == suffix)
        return ((name.with_suffix("").as_posix(), files[name].read_bytes()) for name in names)

    figures = {name: Figure(file) for name, file in having(".png")}
    tables = {name: pl.read_csv(file, infer_schema_length=None) for name, file in having(".csv")}
    return Run(experiments, figures, tables)


def call(
    command: str,
    data: Data,
    options: dict[str, object],
    policies: Sequence[object] = (),
    models: Sequence[object] = (),
) -> dict[str, bytes]:
    check_kinds(Policy, policies)
    own_policies = {id(policy): policy_parts(policy) for policy in policies if isinstance(policy, Policy)}
    names = [own_policies[id(policy)][0] if isinstance(policy, Policy) else policy for policy in policies]
    refuse_twice([name for name, _ in own_policies.values() if names.count(name) > 1])
    parts = own_parts(models)

    # A command that reads its own file can leave out what it has no use for, such as sizes.
    if isinstance(data, str | os.PathLike):
        trace, inputs = None, ["--", os.fspath(data)]
    else:
        keys = [key for key in options if key.rstrip("_") in _native.reading_options()]
        trace, inputs = load(data, **{key: options.pop(key) for key in keys}), HELD
    arguments = [command, *flags({"policy": names, "model": models}), *flags(options), *inputs]
    with reporting() as report:
        return dict(_native.call(arguments, trace, list(own_policies.values()), parts, None, report))


def check_kinds(kind: type, members: Sequence[object]) -> None:
    for other in (member for member in members if not isinstance(member, str | kind)):
        hint = "; add () to make one" if isinstance(other, type) else ""
        raise TypeError(f"expected a name or a needodds.{kind.__name__} object, not {other!r}{hint}")


def refuse_twice(names: list[str]) -> None:
    if names:
        raise Error(f"two are called `{names[0]}`; give one another name")


def own_parts(models: Sequence[object]) -> list[_ModelParts]:
    """The user's own among the models, as the native part takes them."""
    check_kinds(Model, models)
    custom = [model for model in models if isinstance(model, Model)]
    by_name = {model.name: model for model in custom}
    refuse_twice([model.name for model in custom if model.strength is not by_name[model.name].strength])
    return list(map(model_parts, by_name.values()))


def unpacked(files: dict[str, bytes]) -> tuple[dict[str, pl.DataFrame], dict[str, Figure]]:
    tables = {name[:-8]: _frames.read(file) for name, file in files.items() if name.endswith(".parquet")}
    return tables, {name[:-4]: Figure(file) for name, file in files.items() if name.endswith(".png")}


def table(files: dict[str, bytes]) -> pl.DataFrame:
    return _frames.read(files["table.parquet"])


def listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def members_of(data: Any) -> list[Any]:
    if isinstance(data, set | frozenset | dict | bytes) or not isinstance(data, Iterable):
        raise TypeError(
            f"expected a name, a path, a data frame or a sequence of ids, not {type(data).__name__}"
        )
    return list(data.tolist() if hasattr(data, "tolist") else data)


def checked_ids(members: list[Any]) -> list[str]:
    if members and all(isinstance(member, str) and os.path.isfile(member) for member in members):
        raise Error("these ids are all names of files; to read the files, pass them as pathlib.Path objects")
    for at, member in enumerate(members):
        if not isinstance(member, int | str) and not (isinstance(member, float) and member.is_integer()):
            raise Error(f"id number {at} is {member!r}; an id must be text or a whole number")
    return [member if isinstance(member, str) else str(int(member)) for member in members]


def flags(options: dict[str, object]) -> Iterator[str]:
    for key, value in options.items():
        flag = "--" + key.rstrip("_").replace("_", "-")
        if isinstance(value, Trace) or hasattr(value, "columns"):
            raise TypeError(f"`{key}` takes no data frame or trace; save the data to a file, and name that")
        # NumPy's numbers and arrays.
        value = value.tolist() if hasattr(value, "tolist") else value
        if value is True:
            yield flag
        elif value is False and key.endswith("_column"):
            yield f"{flag}=none"
        elif value is not None and value is not False:
            yield from (f"{flag}={typed(member)}" for member in listed(value))


def typed(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).removesuffix(" 00:00:00")


@contextmanager
def reporting() -> Iterator[Report]:
    """Shows a call's messages, and words its error in terms of keywords."""
    report = Report()
    try:
        yield report
    except Error as error:
        error.args = (as_keywords(str(error)),)
        raise
    finally:
        report.show("")
