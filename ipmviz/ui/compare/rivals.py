"""Two tabs: several methods on one problem, and one method at several values of a parameter."""

from __future__ import annotations

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ipmviz.classroom.experiment import Experiment
from ipmviz.figures.comparison import scene_of_runs
from ipmviz.figures.scene import Scene
from ipmviz.methods.parameters import Parameter, Value, parameters_of
from ipmviz.methods.registry import methods
from ipmviz.methods.trace import Trace
from ipmviz.problems.errors import InputError
from ipmviz.studies.race import setting_text
from ipmviz.ui import method_widgets as widgets
from ipmviz.ui import plain
from ipmviz.ui.compare import controls
from ipmviz.ui.compare.desk import FIRST_SWEEPS, MOST_RUNS, Desk, Sweep
from ipmviz.ui.compare.racing import race, show_standings


def several_methods(desk: Desk, waiting: DeltaGenerator) -> Scene | None:
    controls.problem_picker(desk, "Several methods on one clock: step k is each one's iterate k.")
    chosen = controls.methods_picker(
        desk.chosen, desk.offered, f"compare-methods-{desk.problem.kind}"
    )
    desk.methods = chosen
    if not chosen:
        plain.notice("Choose at least one method.")
        return None
    experiments = [Experiment(desk.source, id, start=desk.start) for id in chosen]
    return _shown(desk, experiments, chosen, waiting)


def one_parameter(desk: Desk, waiting: DeltaGenerator) -> Scene | None:
    controls.problem_picker(desk, "One method, run once for each value of a parameter.")
    wanted = desk.sweep.method or FIRST_SWEEPS.get(desk.problem.kind, "nesterov-todd")
    with st.container(key="compare-pair"):
        id = widgets.method_picker(desk.problem.kind, wanted, "compare-method")
        sweep = desk.sweep = desk.sweep if id == desk.sweep.method else Sweep(id)
        parameters = {each.name: each for each in parameters_of(methods()[id])}
        parameter = _parameter_picker(sweep, parameters) if parameters else None
    if parameter is None:
        plain.notice("This method has no parameters. Choose another.")
        return None
    key = f"compare-values-{id}-{parameter.name}"
    widgets.hold(key, sweep.values or suggested(parameter))
    help = widgets.literal(parameter.help)
    sweep.values = widgets.released(key, st.text_input("Values", key=key, help=help, max_chars=200))
    _other_parameters(sweep, [each for each in parameters.values() if each is not parameter])
    try:
        values = values_of(parameter, sweep.values or suggested(parameter))
    except InputError as error:
        plain.refusal(error)
        return None
    experiments = [
        Experiment(desk.source, id, {**sweep.others, parameter.name: value}, desk.start)
        for value in values
    ]
    return _shown(desk, experiments, [setting_text(parameter, v) for v in values], waiting)


def values_of(parameter: Parameter, text: str) -> list[Value]:
    words = text.replace("−", "-").replace(";", " ").replace(",", " ").split()
    values = list(dict.fromkeys(map(parameter.checked, words)))
    if not 0 < len(values) <= MOST_RUNS:
        raise InputError(f"Give from 1 to {MOST_RUNS} values, with commas between them")
    return values


def suggested(parameter: Parameter) -> str:
    """The default, and round values across the range."""
    if parameter.choices:
        return ", ".join(parameter.choices)
    low, high, default = parameter.low, parameter.high, parameter.default
    if isinstance(default, int | float) and (parameter.log or parameter.integer):
        spread = (default or 1) * np.array([0.3, 3.0, 10.0])
    elif parameter.log:
        spread = np.geomspace(low, high, 5)[1:-1]
    else:
        spread = low + (high - low) * np.array([0.3, 0.6, 0.9])
    rounded = [round(x) if parameter.integer else float(f"{x:.1g}") for x in spread]
    values = {x for x in (*rounded, default) if isinstance(x, int | float) and low <= x <= high}
    return ", ".join(map(widgets.value_text, [*[None] * (default is None), *sorted(values)]))


def _parameter_picker(sweep: Sweep, parameters: dict[str, Parameter]) -> Parameter:
    key, names = f"compare-parameter-{sweep.method}", list(parameters)
    widgets.hold(key, sweep.parameter if sweep.parameter in names else names[0], names)
    name = st.selectbox("Parameter", names, key=key)
    if widgets.released(key, name) != sweep.parameter:
        sweep.parameter, sweep.values = name, ""
    return parameters[name]


def _other_parameters(sweep: Sweep, others: list[Parameter]) -> None:
    if not others:
        return
    with st.expander("The other parameters", type="compact"):
        sweep.others = {
            each.name: widgets.parameter_widget(
                each,
                sweep.others.get(each.name, each.default),
                f"compare-other-{sweep.method}-{each.name}",
            )
            for each in others
        }


def _shown(
    desk: Desk, experiments: list[Experiment], labels: list[str], waiting: DeltaGenerator
) -> Scene | None:
    def draw(traces: list[Trace]) -> Scene:
        return scene_of_runs(traces, labels[: len(traces)])

    if (result := race(desk.problem, experiments, draw, waiting)) is None:
        return None
    show_standings(result, labels)
    return result.scene
