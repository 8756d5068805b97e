"""An ingestion as a task group in a user's own DAG."""

AROUND = """
    @task(retries=0)
    def before(dag_run=None):
        if dag_run.conf["before"] == "skip":
            raise AirflowSkipException
        assert dag_run.conf["before"] == "pass"

    @task
    def after(ti=None):
        return ti.xcom_pull(task_ids="load.finalize")["files_processed"]

    before() >> load >> after()
"""


def test_group_follows_the_tasks_before_it_and_gives_its_result_to_those_after(
    airflow, ingestion, deploy_own_dag
):
    files = ingestion.land_many(2)
    deploy_own_dag(around=AROUND, use_form=False)

    skipped = airflow.trigger(ingestion.name, before="skip").finished()
    failed = airflow.trigger(ingestion.name, before="fail").finished()
    # This DAG's date is not Lading's.
    loaded = airflow.trigger(ingestion.name, before="pass", date="2001-01-01").finished()

    assert (skipped.state, skipped.states("after")) == ("success", ["skipped"])
    assert (failed.state, failed.states("after")) == ("failed", ["upstream_failed"])
    assert (loaded.state, loaded.xcoms("after", "return_value")) == ("success", [2])
    assert [run.run_key for run in ingestion.runs()] == [f"{ingestion.name}/load/{loaded.id}"]
    assert ingestion.rows() == ingestion.rows_of(files)
