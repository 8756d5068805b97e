"""The comparison itself: additions pass, and each kind of break fails with its name."""

import pytest

import builds
from surface import Surface, airflow, assert_kept, json_schema, json_values


def json_surface(value):
    surface = Surface()
    json_values.add(surface, "$", value)
    return surface


def spec_surface(**schema):
    surface = Surface()
    json_schema.add(surface, "spec", schema, schema, is_input=True)
    return surface


def test_a_new_json_field_and_a_value_in_place_of_null_pass():
    assert_kept(json_surface({"a": 1, "b": None}), json_surface({"a": 2, "b": "x", "c": 3}), "$.b")


@pytest.mark.parametrize(
    ("now", "message"),
    [({"a": [{}]}, r"gone: \$.a\[\].b\n"), ({"a": [{"b": "1"}]}, "gone: .*b is a JSON number")],
)
def test_a_removed_or_retyped_json_field_fails(now, message):
    with pytest.raises(AssertionError, match=message):
        assert_kept(json_surface({"a": [{"b": 1}]}), json_surface(now), "$.a")


def test_an_empty_surface_fails():
    with pytest.raises(AssertionError, match="Cannot read"):
        assert_kept(Surface(), Surface(), "$.a")


def test_a_spec_key_can_be_required_only_in_a_new_section():
    released = spec_surface(properties={"a": {}})
    section = {"properties": {"c": {}}, "required": ["c"]}

    assert_kept(released, spec_surface(properties={"a": {}, "b": section}), "spec.a")
    with pytest.raises(AssertionError, match="now required: spec needs a"):
        assert_kept(released, spec_surface(properties={"a": {}}, required=["a"]), "spec.a")


@pytest.mark.parametrize(
    ("now", "message"),
    [
        ("def other(a, b=1): ...", "gone: lading_airflow.m.f\n"),
        ("def f(b, a=1): ...", "gone: .*f takes a at position 1"),
        ("def f(a, b): ...", "now required: .*f needs b"),
    ],
)
def test_a_python_function_can_only_gain_optional_parameters(now, message, tmp_path):
    def read(source):
        package = tmp_path / "dags/lading_airflow"
        package.mkdir(parents=True, exist_ok=True)
        (package / "m.py").write_text(source)
        return airflow.read(tmp_path)

    released = read("def f(a, b=1): ...")

    assert_kept(released, read("def f(a, b=1, *, c=2): ..."), "lading_airflow.m.f")
    with pytest.raises(AssertionError, match=message):
        assert_kept(released, read(now), "lading_airflow.m.f")


def test_a_release_that_is_not_in_the_clone_fails_and_says_what_to_run():
    with pytest.raises(RuntimeError, match="git fetch --unshallow"):
        builds.build_release("1" * 40)
