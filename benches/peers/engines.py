"""Runs the database engines' queries, in one process so that their start is never timed.

Each line of standard input is a query's name, a tab and a file. The answer is the number of
rows, then each row as a weight, a space and a key.
"""

import sys
from collections.abc import Callable

import chdb.session
import duckdb
import polars

Rows = list[tuple[float, str]]
CLICKHOUSE = chdb.session.Session()
# A slow query would otherwise draw a progress bar among the answers.
duckdb.execute("SET enable_progress_bar = false")


def duckdb_requests(path: str) -> Rows:
    columns = "{req: 'STRUCT(route VARCHAR)', ms: 'DOUBLE'}"
    table = f"read_ndjson(?, columns = {columns})"
    query = f"SELECT sum(ms), req.route FROM {table} GROUP BY 2 ORDER BY 1 DESC"
    return duckdb.execute(query, [path]).fetchall()


def duckdb_slow(path: str) -> Rows:
    columns = "{req: 'STRUCT(route VARCHAR)', ms: 'DOUBLE'}"
    table = f"read_ndjson(?, columns = {columns}) WHERE ms > 50"
    query = f"SELECT count(*), req.route FROM {table} GROUP BY 2 ORDER BY 1 DESC"
    return duckdb.execute(query, [path]).fetchall()


def duckdb_every(path: str) -> Rows:
    table = "read_ndjson(?, columns = {time: 'TIMESTAMP'})"
    bucket = "time_bucket(INTERVAL 5 MINUTES, time)"
    query = f"SELECT count(*), {bucket} FROM {table} GROUP BY 2 ORDER BY 2"
    rows = duckdb.execute(query, [path]).fetchall()
    return [(count, f"{start:%Y-%m-%dT%H:%M}") for count, start in rows]


def duckdb_varied(path: str) -> Rows:
    table = "read_ndjson(?, columns = {route: 'VARCHAR', bytes: 'BIGINT'})"
    query = f"SELECT sum(bytes), route FROM {table} GROUP BY 2 ORDER BY 1 DESC"
    return duckdb.execute(query, [path]).fetchall()


def polars_requests(path: str) -> Rows:
    sums = polars.scan_csv(path).group_by("route").agg(polars.col("ms").sum())
    ranked = sums.select("ms", "route").sort("ms", descending=True)
    return ranked.collect(engine="streaming").rows()


def polars_stations(path: str) -> Rows:
    schema = {"name": polars.String, "value": polars.Float64}
    table = polars.scan_csv(
        path, separator=";", has_header=False, quote_char=None, schema=schema
    )
    value = polars.col("value")
    figures = table.group_by("name").agg(
        sum=value.sum(), min=value.min(), mean=value.mean(), max=value.max()
    )
    rows = figures.sort("sum").collect(engine="streaming").rows()
    return [(row[1], f"{row[0]};NNN") for row in rows]


def clickhouse_top(path: str) -> Rows:
    table = f"file('{path}', LineAsString)"
    order = "ORDER BY 1 DESC, 2 LIMIT 20"
    return clickhouse(f"SELECT count(), line FROM {table} GROUP BY 2 {order}")


def clickhouse_groups(path: str) -> Rows:
    table = f"file('{path}', LineAsString)"
    key = r"""arrayStringConcat(extractGroups(line, '"(\\w+) (/\\w+)'), ' ')"""
    return clickhouse(f"SELECT count(), {key} FROM {table} GROUP BY 2 ORDER BY 1 DESC")


def clickhouse_distinct(path: str) -> Rows:
    table = f"file('{path}', LineAsString)"
    words = "splitByChar(' ', line, 7)"
    figures = f"uniqExact({words}[1]), {words}[7]"
    return clickhouse(f"SELECT {figures} FROM {table} GROUP BY 2 ORDER BY 1 DESC")


def clickhouse_stats(path: str) -> Rows:
    table = f"file('{path}', CSV, 'op String, took String, ns UInt32')"
    # quantilesExact takes the value after position p·n, and counts the one at it. They
    # differ only where p·n is whole, which a p that is a little smaller rules out.
    middle = "quantilesExact(0.4999999999, 0.9899999999)(ns) AS middle"
    figures = f"concat_ws(' ', op, count(), min(ns), ({middle})[1], middle[2], max(ns))"
    query = f"SELECT sum(ns), {figures} FROM {table} GROUP BY op ORDER BY 1 DESC"
    blanks = "input_format_csv_allow_whitespace_or_tab_as_delimiter = 1"
    return clickhouse(f"{query} SETTINGS format_csv_delimiter = ' ', {blanks}")


def clickhouse(query: str) -> Rows:
    text = CLICKHOUSE.query(query, "TSV")
    rows = (row.split("\t") for row in str(text).splitlines())
    return [(int(weight), key) for weight, key in rows]


QUERIES: dict[str, Callable[[str], Rows]] = {
    "duckdb requests": duckdb_requests,
    "duckdb slow": duckdb_slow,
    "duckdb every": duckdb_every,
    "duckdb varied": duckdb_varied,
    "clickhouse groups": clickhouse_groups,
    "clickhouse distinct": clickhouse_distinct,
    "clickhouse stats": clickhouse_stats,
    "polars requests": polars_requests,
    "polars stations": polars_stations,
    "clickhouse top": clickhouse_top,
}


def main() -> None:
    for request in sys.stdin:
        name, path = request.rstrip("\n").split("\t")
        rows = QUERIES[name](path)
        print(len(rows), *(f"{weight} {key}" for weight, key in rows), sep="\n")
        sys.stdout.flush()


if __name__ == "__main__":
    main()
