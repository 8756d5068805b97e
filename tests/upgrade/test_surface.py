"""Nothing that a release offered has gone.

Each test reads one kind of surface from the release and from the current code, in the same way.
The examples in a test only prove that the reading works: all that the release has is compared.
"""

import pytest

from home import open_home
from surface import airflow, assert_kept, commands, java, json_schema, openapi
from surface.tour import Tour


def tour_of(build, tmp_path_factory):
    with open_home(build, tmp_path_factory.mktemp("tour")) as home:
        return Tour(home).take()


@pytest.fixture(scope="session")
def released_tour(release, tmp_path_factory):
    return tour_of(release, tmp_path_factory)


@pytest.fixture(scope="session")
def current_tour(current, tmp_path_factory):
    return tour_of(current, tmp_path_factory)


def test_commands_flags_and_arguments_are_kept(release, current):
    assert_kept(
        commands.read(release),
        commands.read(current),
        "lading ingest --table takes a value",
        "lading run -h",
        "lading schema approve argument 2 is VERSION",
        "lading schema approve --action can be merge",
    )


def test_spec_keys_and_their_values_are_kept(release, current):
    assert_kept(
        json_schema.spec_keys(release),
        json_schema.spec_keys(current),
        "spec.format.options.delimiter can be a JSON string",
        'spec.table.mode can be "merge"',
        'spec.alerts[].events[] can be "run_failed"',
    )


def test_public_java_classes_are_kept(release, current):
    assert_kept(
        java.read(release),
        java.read(current),
        "io.lading.cli.FinalizeMain: static void main(java.lang.String[])",
        "io.lading.refine.Transform$Provider: java.lang.String name()",
    )


def test_airflow_modules_are_kept(release, current):
    assert_kept(
        airflow.read(release.tree),
        airflow.read(current.tree),
        "lading_airflow.compat.DAG",
        "lading_airflow.pipelines.build_dags takes settings at position 1",
        "lading_airflow.operators.ProcessShardPodOperator.__init__ takes shard",
        "lading_airflow.settings.Settings.image",
    )


def test_released_migrations_are_unchanged(release, current):
    def migrations(build):
        return {file.name: file.read_bytes() for file in (build.tree / "sql").glob("*.sql")}

    released, now = migrations(release), migrations(current)
    changed = sorted(name for name, text in released.items() if now.get(name) != text)

    assert released
    assert not changed, f"Restore {', '.join(changed)} in sql/, and add a new migration instead."


def test_exit_statuses_are_kept(released_tour, current_tour):
    assert set(released_tour.exit_statuses.values()) == {0, 1, 2, 3, 4}
    assert current_tour.exit_statuses == released_tour.exit_statuses


def test_json_fields_of_commands_are_kept(released_tour, current_tour):
    assert_kept(
        released_tour.command_results,
        current_tour.command_results,
        "lading files --json: $[].history[].error_type is a JSON string",
        "lading status --json: $[].last_run.transforms[].rows_in is a JSON number",
        "lading reconcile --output: $.shards is a JSON number",
        "lading dispatch: $.due[].run_key is a JSON string",
    )


def test_the_openapi_document_keeps_its_routes_parameters_and_fields(released_tour, current_tour):
    assert_kept(
        openapi.read(released_tour.openapi),
        openapi.read(current_tour.openapi),
        "GET /api/v1/ingestions/{id}/files query parameter prefix",
        "GET /api/v1/runs/{run_id} answer 200 application/json: $.progress.stage",
        "POST /api/v1/ingestions/{id}/reload body application/json: $.date can be a JSON string",
    )


def test_routes_still_answer_and_take_their_parameters(released_tour, current_tour):
    documented = [route.name for route in openapi.routes(released_tour.openapi)]
    assert_kept(
        released_tour.served_routes,
        current_tour.served_routes,
        "GET /api/v1/ingestions/{id}/files takes the parameter prefix",
        *documented,
    )


def test_json_fields_of_the_api_are_kept(released_tour, current_tour):
    assert_kept(
        released_tour.api_answers,
        current_tour.api_answers,
        "GET /api/v1/ingestions/{id}/schema-versions 200: $.items[].conflicts[].kind",
        "POST /api/v1/ingestions/{id}/run 202: $.progress.total is a JSON number",
        "GET /api/v1/ingestions/{id} 404: $.detail is a JSON string",
    )


def test_metrics_are_kept(released_tour, current_tour):
    assert_kept(
        released_tour.metrics,
        current_tour.metrics,
        "lading_runs_total is a counter",
        "lading_last_load_timestamp_seconds has the label ingestion",
        'lading_health has health="stale"',
    )
