"""The public interface is documented, its examples run, and the reference page follows it."""

import dataclasses
import doctest
import inspect
import runpy
from types import SimpleNamespace

import pytest

import noisylinks
from noisylinks.options.declare import declared
from project import ROOT

script = SimpleNamespace(**runpy.run_path(str(ROOT / "scripts" / "reference.py")))
CLASSES = [item for item in script.PUBLIC if inspect.isclass(item)]
FUNCTIONS = {item.__name__: item for item in script.PUBLIC if item not in CLASSES} | {
    f"{owner.__name__}.{name}": getattr(owner, name)
    for owner in CLASSES
    for name in script.members(owner)
    if callable(getattr(owner, name))
}
EXAMPLES = {
    name: item
    for name, item in (FUNCTIONS | {owner.__name__: owner for owner in CLASSES}).items()
    if "Example" in script.sections(item)
}


def listed(item, *headings):
    parts = script.sections(item)
    lines = (names for each in headings for names in script.entries(parts.get(each, "")))
    return {name for names in lines for name in names.split(", ")}


def replayed(item):
    text = script.sections(item)["Example"]
    return doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "", None, 0))


def test_all_that_is_exported_or_returned_is_on_the_page():
    shown = {item.__name__ for item in (*script.PUBLIC, *script.ERRORS)}
    assert set(noisylinks.__all__) <= shown
    for name, function in FUNCTIONS.items():
        returned = inspect.signature(function).return_annotation
        if inspect.isclass(returned) and returned.__module__.startswith("noisylinks"):
            assert returned.__name__ in shown or name == "Simulated.sample"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_gives_its_parameters_and_what_it_returns(name):
    parts, signature = script.sections(FUNCTIONS[name]), inspect.signature(FUNCTIONS[name])
    assert parts[""]
    assert listed(FUNCTIONS[name], "Args") == signature.parameters.keys() - {"self"}
    assert ("Returns" in parts) == (signature.return_annotation is not None)


@pytest.mark.parametrize("owner", CLASSES, ids=lambda owner: owner.__name__)
def test_a_class_names_all_that_it_holds(owner, drawn):
    if dataclasses.is_dataclass(owner):
        held = {field.name for field in dataclasses.fields(owner)}
    elif owner is noisylinks.Design:
        held = set(owner.model_fields)
    else:
        result = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1")
        made = result if owner is noisylinks.Result else noisylinks.compare([result])
        held = {name for name in vars(made) if name[0] != "_"}
    members = script.members(owner)
    assert listed(owner, "Args", "Attributes") == held - members.keys()
    assert [name for name, member in members.items() if not member.__doc__] == []


def test_each_key_of_a_measure_has_its_flags_help():
    written = script.entries(script.sections(noisylinks.Links)["Args"])
    del written["table"]
    assert written == {name: each.help for name, each in declared(noisylinks.Links).items()}


def test_the_main_ones_have_an_example():
    assert {"fit", "compare", "simulate", "Links", "Result.wald_test"} <= EXAMPLES.keys()


@pytest.mark.filterwarnings("error::noisylinks.NoisyLinksWarning")
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_prints_what_it_shows(name, request, monkeypatch):
    if name == "load_microfinance":
        monkeypatch.setenv("NOISYLINKS_DATA", str(request.getfixturevalue("real_archive")))
    outcome = replayed(EXAMPLES[name])
    assert outcome.attempted
    assert not outcome.failed


def test_the_page_is_current():
    assert script.PAGE.read_text(encoding="utf-8") == script.page(), "Run `make docs`."
