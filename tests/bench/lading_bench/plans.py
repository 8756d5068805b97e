"""Watches how much of the ledger a command reads."""

import re
import shutil
from pathlib import Path

from lading_bench.commands import Command
from lading_bench.home import Home, await_statistics

TABLES_OF_FILES = ("processed_files", "run_files", "file_history")
EXPLAIN = (
    "session_preload_libraries=auto_explain",
    "auto_explain.log_min_duration=0",
    "auto_explain.log_analyze=on",
    "auto_explain.log_buffers=on",
    "auto_explain.log_nested_statements=on",
    "auto_explain.log_parameter_max_length=80",
)
# Index entries count too, because a scan of a whole index is no better than one of the table.
ROWS_READ = """
    SELECT relname, seq_tup_read + coalesce(
        (SELECT sum(idx_tup_read) FROM pg_stat_user_indexes i WHERE i.relid = t.relid), 0)
    FROM pg_stat_user_tables t ORDER BY relname
"""


def rows_read(home: Home, command: Command, plans: Path) -> dict[str, int]:
    """Runs the command, keeps the plan of its every query, and gives the rows read by table."""
    with home.serving(*EXPLAIN) as database:
        database.query("SELECT pg_stat_reset()")
        home.run(command)
        await_statistics(database)
        shutil.copy(home.server_log, plans)
        return {table: int(rows) for table, rows in database.query(ROWS_READ) if rows}


def digest(log: str) -> str:
    """The nodes of each distinct plan that touches a table of files, below its query's start."""
    plans: dict[str, str] = {}
    for entry in log.split("Query Text: ")[1:]:
        query = " ".join(entry.split("Query Parameters:")[0].split())[:110]
        nodes = re.findall(r"^\t(.*?)  \(cost=.*?\) (\(.*\))$", entry, re.MULTILINE)
        if any(table in node for node, _ in nodes for table in TABLES_OF_FILES):
            lines = (
                f"  {node} {re.sub(r'actual time=[0-9.]+ ', '', rows)}" for node, rows in nodes
            )
            plans.setdefault(query + str([node for node, _ in nodes]), "\n".join([query, *lines]))
    return "\n\n".join(plans.values()) + "\n"
