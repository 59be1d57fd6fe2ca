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


def duckdb_requests(path: str) -> Rows:
    columns = "{req: 'STRUCT(route VARCHAR)', ms: 'DOUBLE'}"
    table = f"read_ndjson(?, columns = {columns})"
    query = f"SELECT sum(ms), req.route FROM {table} GROUP BY 2 ORDER BY 1 DESC"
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
    query = f"SELECT count(), line FROM {table} GROUP BY 2 {order}"
    text = CLICKHOUSE.query(query, "TSV")
    rows = (row.split("\t") for row in str(text).splitlines())
    return [(float(count), line) for count, line in rows]


QUERIES: dict[str, Callable[[str], Rows]] = {
    "duckdb requests": duckdb_requests,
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
