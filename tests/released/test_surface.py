"""Programs written against a release keep working: the API and the command may only grow."""

import json
from functools import cache

import pytest

from tests.released import surface

returned_names = cache(surface.returned_names)


@pytest.fixture
def released(release):
    return json.loads((release / "surface.json").read_text())


def test_public_names_take_the_released_calls(released):
    assert list(surface.name_breaks(released["public"], surface.public_names())) == []


def test_returned_objects_keep_their_members_and_keys(released):
    assert list(surface.name_breaks(released["returned"], returned_names())) == []


def test_the_command_keeps_its_flags(released):
    assert list(surface.flag_breaks(released["flags"], surface.flags())) == []


def test_the_surface_covers_the_released_api(release, released):
    api = json.loads((release / "api.json").read_text())
    for name, listed in api["python"].items():
        kept = released["public"][name]
        if name not in ("CollectOracles", "MergeOracles"):  # Listed as (*args, **kwargs).
            assert listed == (kept and [[*each[:2], each[2] is not None] for each in kept]), name
    flags = {f"{command} {flag}" for command, listed in api["command"].items() for flag in listed}
    flags -= {"run --backend)"}  # The list took this from a remark in the help.
    assert flags <= released["flags"].keys()


@pytest.mark.parametrize(
    ("new", "reason"),
    [
        (lambda a, b=1, *, c=2, **rest: 0, None),
        (lambda a=None, b=1, d=0, *, e=0, c=2, **options: 0, None),
        (lambda a, b=1, c=2, **rest: 0, None),
        (lambda a, b=1, **rest: 0, "c is gone"),
        (lambda a, b=1, *, c=2: 0, "rest is gone"),
        (lambda x, b=1, *, c=2, **rest: 0, "a is gone"),
        (lambda a, d=0, b=1, *, c=2, **rest: 0, "b has moved"),
        (lambda a, *, b=1, c=2, **rest: 0, "b is now KEYWORD_ONLY"),
        (lambda a, /, b=1, *, c=2, **rest: 0, "a is now POSITIONAL_ONLY"),
        (lambda a, b=1, *, c=3, **rest: 0, "the default of c was 2 and is 3"),
        (lambda a, b, *, c=2, **rest: 0, "the default of b was 1 and is None"),
        (lambda a, b=1, *, c=2, d, **rest: 0, "d is new and required"),
    ],
)
def test_only_additions_to_a_call_pass(new, reason):
    old = surface.parameters(lambda a, b=1, *, c=2, **rest: 0)
    assert next(surface.call_breaks(old, surface.parameters(new)), None) == reason


@pytest.mark.parametrize(
    ("new", "passes"), [({"f": [], "g": []}, True), ({"g": []}, False), ({"f": None}, False)]
)
def test_only_additions_to_the_names_pass(new, passes):
    assert any(surface.name_breaks({"f": []}, new)) != passes


@pytest.mark.parametrize(
    ("name", "change", "passes"),
    [
        ("anf --missing", {"choices": ["zero", "one", "dont_care"]}, True),
        ("anf --missing", {"choices": None}, True),
        ("anf --missing", {"choices": ["zero"]}, False),
        ("anf --missing", {"default": "'zero'"}, False),
        ("anf --missing", {"nargs": 0}, False),
        ("anf --missing", {"required": True}, False),
        ("anf --absent", {}, False),
    ],
)
def test_only_additions_to_a_flag_pass(name, change, passes):
    flag = {"nargs": None, "default": "None", "required": False, "choices": ["zero", "dont_care"]}
    new = {name: flag | change, "anf --new": flag}
    assert any(surface.flag_breaks({"anf --missing": flag}, new)) != passes
