import json
import zlib
from base64 import urlsafe_b64encode
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ipmviz
from ipmviz.classroom import links, saving
from ipmviz.classroom.experiment import Experiment, Source, Upload, View
from ipmviz.methods.parameters import parameters_of
from ipmviz.problems import gallery
from ipmviz.problems.errors import InputError

SAMPLES = Path(__file__).parent / "samples"
SAMPLE = json.loads((SAMPLES / "version-1.json").read_text())
LINK = (SAMPLES / "version-1.link").read_text().strip()


def query_holding(data):
    return {"v": "1", "e": urlsafe_b64encode(zlib.compress(data)).decode().rstrip("=")}


def test_the_kept_file_and_link_open_the_same_run():
    experiment = saving.from_file((SAMPLES / "version-1.json").read_bytes())
    assert links.from_link(LINK) == experiment
    assert experiment.view == View(2, ("primal", "products"), ("path", "dikin"), True)
    trace = experiment.run()
    assert (trace.method.gamma, trace.request.tol, trace.request.max_iter) == (0.1, 1e-7, 80)
    assert trace.steps[0].variables == pytest.approx({"x": 0.5, "y": 1})
    assert trace.objective == pytest.approx(11, rel=1e-6)


def test_the_kept_file_with_an_upload_opens_its_relaxation():
    trace = saving.from_file((SAMPLES / "version-1-file.json").read_bytes()).run()
    assert trace.objective == pytest.approx(4.5, rel=1e-6)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_has_saved_again_still_opens(encoding):
    assert saving.from_file(json.dumps(SAMPLE).encode(encoding)) == links.from_link(LINK)


numbers = st.floats(-1e300, 1e300)
words = st.text("abcdefgh-:2", min_size=1, max_size=6)
names = st.none() | st.lists(words, max_size=3).map(tuple)
flags = st.none() | st.booleans()
experiments = st.builds(
    Experiment,
    st.builds(Source, st.text(), st.none(), st.booleans(), words)
    | st.builds(Source, st.just(""), st.builds(Upload, st.text(max_size=9), st.binary())),
    st.none() | words,
    st.dictionaries(words, st.none() | numbers | words, max_size=3),
    st.none() | st.tuples(numbers, numbers),
    st.none() | st.tuples(numbers),
    numbers,
    st.none() | st.integers(0, 10**6),
    st.none() | st.tuples(st.text(max_size=4), words),
    st.builds(View, st.none() | st.integers(-1, 5000), names, names, flags, flags),
)


@given(experiments)
def test_nothing_is_lost_in_a_file_or_a_link(experiment):
    assert saving.from_file(saving.to_file(experiment)) == experiment
    assert links.from_link(links.link_to(experiment, "http://localhost/")) == experiment


def test_a_pinned_experiment_leaves_nothing_to_a_default():
    pinned = Experiment(Source("max x\n0 <= x <= 1")).pinned()
    assert pinned.method == "mehrotra"
    pinned = replace(pinned, method="long-step", parameters={"gamma": 0.3}).pinned()
    assert list(pinned.parameters) == [p.name for p in parameters_of(pinned.chosen_method())]
    assert pinned.parameters["gamma"] == 0.3


@pytest.mark.parametrize("id", ["polygon", "withdrawn", "/etc/hostname"])
def test_the_text_counts_and_not_the_gallery(id):
    source = Source("max 7x\n0 <= x <= 1", gallery=id)
    assert source.entry is None
    assert Experiment(source).run().objective == pytest.approx(7)


@pytest.mark.parametrize("id", gallery.ids())
def test_a_gallery_experiment_stands_without_the_gallery(id):
    source = saving.from_file(saving.to_file(Experiment.of_gallery(id))).source
    assert source.entry.id == id
    ours, alone = source.problem(), replace(source, gallery="").problem()
    assert (alone.kind, alone.variables) == (ours.kind, ours.variables)
    v = np.linspace(0.1, 0.9, len(ours.variables))
    assert alone.objective(v) == pytest.approx(ours.objective(v), nan_ok=True)


def test_a_name_is_never_opened_as_a_path(tmp_path):
    path = tmp_path / "private.txt"
    path.write_text("max x\n0 <= x <= 1")
    for source in (Source(str(path)), Source(upload=Upload(str(path), b""))):
        with pytest.raises(InputError):
            source.problem()


def test_the_experiment_of_a_trace_runs_to_the_same_iterates():
    trace = ipmviz.solve(ipmviz.load("polygon"), "long-step", start=[1, 1 / 3], gamma=0.3, tol=1e-5)
    again = links.from_link(links.link_to(Experiment.of_trace(trace))).run()
    np.testing.assert_allclose([s.v for s in again.steps], [s.v for s in trace.steps], rtol=1e-9)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": "other"}, "not a saved experiment"),
        ({"version": 2}, "Update ipmviz"),
        ({"version": True}, "which version"),
        ({"path": "/etc/hostname"}, "field “path”"),
        ({"text": None}, "either"),
        ({"file": {"name": "a.lp", "text": ""}}, "either"),
        ({"text": None, "file": {"name": "a.lp", "base64": "é"}}, "base64"),
        ({"text": "\ud800"}, "must be text"),
        ({"tol": float("nan")}, "NaN"),
        ({"start": [1, float("inf")]}, "Infinity"),
        ({"start": [10**400]}, "finite"),
        ({"parameters": {"gamma": [1]}}, "“parameters”"),
        ({"view": {"step": -2}}, "“step”"),
        ({"start": [[]] * 500_000}, "too many values"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(change, cause):
    with pytest.raises(InputError, match=cause):
        saving.from_file(json.dumps(SAMPLE | change).encode())


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"v": "1", "e": links.query_in(LINK)["e"][:-4]}, "cut short"),
        ({"v": "1", "e": "A" * 10**6}, "too long"),
        ({"v": "9", "e": ""}, "version 9"),
        (query_holding(b" " * 20_000_000), "unpacks to more"),
        (query_holding(b"[" * 100_000), "nested"),
        (query_holding(b'{"tol":' + b"9" * 10_000 + b"}"), "too long"),
        (query_holding(b"\xff"), "damaged"),
    ],
)
def test_a_bad_link_is_refused_with_its_cause(query, cause):
    with pytest.raises(InputError, match=cause):
        links.from_query(query)


values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from([*saving.FILE, *saving.VIEW, "gamma"]), inner, max_size=3)
    ),
    max_leaves=5,
)


@settings(max_examples=300)
@given(st.dictionaries(st.sampled_from(list(saving.EXPERIMENT)), values, max_size=2))
def test_any_record_gives_a_run_or_a_clear_error(change):
    record = {name: SAMPLE[name] for name in ("text", "method", "parameters")} | change
    try:
        trace = links.from_query(query_holding(json.dumps(record).encode())).run()
    except InputError as error:
        assert len(str(error)) > 10
    else:
        assert trace.message


@settings(max_examples=300)
@given(st.integers(0, len(LINK)), st.integers(0, 9), st.text(max_size=4))
def test_a_damaged_link_never_opens_another_problem(at, lost, put):
    try:
        experiment = links.from_link(LINK[:at] + put + LINK[at + lost :])
    except InputError as error:
        assert len(str(error)) > 10
    else:
        assert replace(experiment, view=View()) == replace(links.from_link(LINK), view=View())


@given(st.binary())
def test_arbitrary_bytes_are_no_experiment(data):
    with pytest.raises(InputError):
        saving.from_file(data)


def test_what_is_too_large_for_a_code_or_a_link_has_a_way_out():
    def holding(size):
        return Experiment(Source(upload=Upload("a.gz", np.random.default_rng(0).bytes(size))))

    assert links.qr_code(LINK).startswith("data:image/svg+xml")
    with pytest.raises(links.TooLarge, match="Send the link"):
        links.qr_code(links.link_to(holding(4_000)))
    with pytest.raises(links.TooLarge, match="as a file"):
        links.link_to(holding(40_000))
    assert saving.from_file(saving.to_file(holding(40_000))) == holding(40_000)
