"""How many times Kraken 2's speed a database gives on one thread, and what the tables of a sample add."""

from pathlib import Path

from database_speed import race_on
from databases import BROAD_DATABASE, Database
from measure import Table
from references import BROAD, PANEL, PNEUMO, RRNA, available
from samples import READ_SETS, read_set
from speed import own_reads, times
from tools import KRAKEN_CLASSIFY, installed, routed

TABLES = "--abundance scratch/abundance.tsv --presence scratch/presence.tsv"
# The key is the name of a collection. Each flag is timed in the same race as the plain command.
FURTHER_FLAGS = {PNEUMO.name: ["--format kraken", TABLES], BROAD.name: ["--presence scratch/presence.tsv"]}


def lead(rounds: int) -> list[Table]:
    header = ["references", "reads", "flags", "seconds", "times Kraken 2's speed", "peak MB", "Kraken 2's peak MB"]
    table = Table("`classify` with a database, one thread", header)
    sets: dict[str, dict[str, Path]] = {
        PANEL.name: {name: read_set(name) for name in READ_SETS},
        RRNA.name: {"short": read_set("short_rrna")},
    }
    for collection in available(BROAD, PANEL, PNEUMO, RRNA):
        plain = routed(BROAD_DATABASE if collection == BROAD else Database(collection))
        queries = {"": plain} | {flags: plain.plus(flags) for flags in FURTHER_FLAGS.get(collection.name, [])}
        kraken = installed(collection, KRAKEN_CLASSIFY)
        costs = race_on([*kraken, *queries.values()], sets.get(collection.name) or own_reads(collection), rounds)
        for name, spent in costs.items():
            for flags, query in queries.items():
                ours = spent[query]
                ratio = "".join(times(spent[peer].seconds / ours.seconds) for peer in kraken)
                peak = "".join(f"{spent[peer].megabytes:.0f}" for peer in kraken)
                shown = " ".join(word for word in flags.split() if not word.startswith("scratch/"))
                table.add(collection.title, name, shown, f"{ours.seconds:.2f}", ratio, f"{ours.megabytes:.0f}", peak)
    return [table]
