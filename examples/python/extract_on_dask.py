"""Extracts a set from many files on a Dask cluster: a task to each file, and then a merge.

python extract_on_dask.py ptd jets/*.parquet --mu 100 -o ptd.tsv [--scheduler tcp://HOST:8786]
"""

import argparse

from dask.distributed import Client

import gff


def extract_file(observable, path, mu, limits):
    gff.configure(threads=1)  # Dask has a worker to each core
    # Sets merge only on the same bins. A shard may lack quarks or gluons.
    return observable.extract(gff.jets(path, mu=mu), range=limits, shard="1/1")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("observable", help="a built-in, a formula or a Lua file")
    parser.add_argument("files", nargs="+", help="of labelled jets, which every worker can read")
    parser.add_argument("--mu", required=True, help="the jets' scale")
    parser.add_argument("--range", nargs=2, type=float, default=(0, 1), metavar=("LOW", "HIGH"))
    parser.add_argument("--scheduler", help="by default, a cluster on this machine")
    parser.add_argument("-o", "--output", required=True)
    chosen = parser.parse_args()

    observable = gff.observable(chosen.observable)
    local = {"host": "127.0.0.1", "threads_per_worker": 1, "dashboard_address": None}
    with Client(chosen.scheduler) if chosen.scheduler else Client(**local) as client:
        tasks = [
            client.submit(extract_file, observable, path, chosen.mu, chosen.range)
            for path in chosen.files
        ]
        merged = gff.merge(client.gather(tasks))
    merged.save(chosen.output)
    print(merged)


if __name__ == "__main__":
    main()
