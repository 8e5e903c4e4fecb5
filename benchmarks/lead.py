"""How many times Kraken 2's speed a database gives on one thread."""

from pathlib import Path

from database_speed import race_on
from databases import BROAD_DATABASE, Database
from measure import Table
from references import BROAD, PANEL, PNEUMO, RRNA, available
from samples import READ_SETS, read_set, repeated
from speed import own_reads, times
from tools import KRAKEN_CLASSIFY, installed, routed

# With 300 Mbp of short reads and 200 Mbp of long ones, the time that Kraken 2 takes to load no longer flatters dawgma.
COPIES = 4
# The key is the name of a collection. Each flag is timed in the same race as the plain command.
FURTHER_FLAGS = {PNEUMO.name: ["--format kraken"]}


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
        own = sets.get(collection.name) or own_reads(collection)
        costs = race_on([*kraken, *queries.values()], {name: repeated(own[name], COPIES) for name in own}, rounds)
        for name, spent in costs.items():
            for flags, query in queries.items():
                ours = spent[query]
                ratio = "".join(times(spent[peer].seconds / ours.seconds) for peer in kraken)
                peak = "".join(f"{spent[peer].megabytes:.0f}" for peer in kraken)
                table.add(collection.title, name, flags, f"{ours.seconds:.2f}", ratio, f"{ours.megabytes:.0f}", peak)
    return [table]
