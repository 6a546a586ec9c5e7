"""The jobs on tables in SQL, for DuckDB. A pair of braces stands for each file."""

QUERIES = {
    "h2o_join": "select count(*), sum(v3), sum(w) from '{}' join '{}' using (id3)",
    "h2o_key": "select id1, sum(v1) from '{}' group by all order by all",
    "h2o_many_keys": "select count(*), max(a), sum(b) from (select sum(v1) a, avg(v3) b from '{}' group by id3)",
    "h2o_two_keys": "select id1, id2, sum(v1) from '{}' group by all order by all",
    "long_two_keys": "select id1, id2, sum(v1) from '{}' group by all order by all",
    "messy_json": """
        select coalesce(country, '?'), count(amount), avg(amount) from '{}' group by all order by all""",
    "tpch_q1": """
        select l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice),
            sum(l_extendedprice * (1 - l_discount)), sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)),
            avg(l_quantity), avg(l_extendedprice), avg(l_discount), count(*)
        from '{}' where l_shipdate <= date '1998-12-01' - 90 group by all order by all""",
    "tpch_q6": """
        select sum(l_extendedprice * l_discount) from '{}'
        where l_shipdate >= date '1994-01-01' and l_shipdate < date '1995-01-01'
            and l_discount between 0.05 and 0.07 and l_quantity < 24""",
}
# Of the jobs that print CSV.
TITLES = {"long_two_keys": "id1,id2,v1\n"}
