"""Query speed and memory, beside the peers."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

from indexes import OTHER_STORE_NOTE, OurIndex, our_indexes
from measure import Cost, Table, cost, race
from references import PANEL, PNEUMO, RRNA, SPECIES, Collection
from samples import KINDS, READ_SETS, bases, one_read, part, read_set
from tools import (
    CENTRIFUGER_CLASSIFY,
    KRAKEN_CLASSIFY,
    MATSTAT,
    MOVI_LENGTHS,
    ROPEBWT_MEMS,
    SPUMONI_MS,
    SYLPH_PROFILE,
    Query,
    installed,
    ours,
    released,
)

KRAKEN_FORMAT = "classify --format kraken"
MS_DIVISOR = 3


@cache
def start_up(query: Query) -> float:
    """Return the seconds for one read. The first of the two runs also brings the index into the page cache."""
    return min(cost(query.command(one_read()), 1).seconds for _ in range(2))


def timed(queries: list[Query], reads: Path, rounds: int) -> dict[Query, Cost]:
    """Return each query's cost for a set of reads on one CPU.

    Where a query gets only a part of the set, its time after start-up is scaled to the whole.
    """
    start_ups = {query: start_up(query) for query in queries}
    scales = {query: bases(reads) / bases(part(reads, query.divisor)) for query in queries}
    commands = {query: (query.command(part(reads, query.divisor)), 1) for query in queries}
    costs = race(commands, rounds, once=[query for query in queries if query.once])
    return {
        query: replace(spent, seconds=spent.seconds + max(spent.seconds - start_ups[query], 0) * (scales[query] - 1))
        for query, spent in costs.items()
    }


def method(queries: list[Query]) -> str:
    """Say which figures are not medians of runs on whole sets."""
    sampled = {query.name.split(",")[0]: query.divisor for query in queries if query.divisor > 1}
    once = [query.name for query in queries if query.once and not isinstance(query.index, OurIndex)]
    note = f"{OTHER_STORE_NOTE} Run once: {', '.join(['those rows', *once])}."
    if sampled:
        parts = ", ".join(f"{name} (1/{divisor})" for name, divisor in sampled.items())
        note += f" Run on a part of each set, with the time after start-up scaled to the whole: {parts}."
    return note


def speed(rounds: int) -> list[Table]:
    contests = [
        (
            [ours(index) for index in our_indexes(PANEL, both_stores=True)],
            installed(PANEL, released("classify"), KRAKEN_CLASSIFY, CENTRIFUGER_CLASSIFY),
        ),
        (
            [ours(index, "ms", MS_DIVISOR) for index in our_indexes(PANEL)],
            installed(PANEL, released("ms", MS_DIVISOR), MOVI_LENGTHS, SPUMONI_MS, MATSTAT),
        ),
        ([ours(index, "mems -l 31") for index in our_indexes(PANEL)], installed(PANEL, ROPEBWT_MEMS)),
    ]
    queries = [query for our_queries, peers in contests for query in our_queries + peers]
    costs = {name: timed(queries, read_set(name), rounds) for name in READ_SETS}

    rates = Table("Mbp a second on the panel, one thread", ["tool", *READ_SETS, "peak MB"], note=method(queries))
    rates.note += " On a pruned index, `ms` gives 0 for values below K."
    for query in queries:
        cells = (f"{bases(read_set(name)) / 1e6 / costs[name][query].seconds:.3g}" for name in READ_SETS)
        rates.add(query.name, *cells, f"{max(costs[name][query].megabytes for name in READ_SETS):.0f}")

    ratios = Table("Times the peer's speed on the panel, one thread", ["dawgma", "peer", *READ_SETS])
    for our_queries, peers in contests:
        for peer in peers:
            for query in filter(lambda query: worth_comparing(query, peer), our_queries):
                cells = (times(costs[name][peer].seconds / costs[name][query].seconds) for name in READ_SETS)
                ratios.add(query.name.removeprefix("dawgma "), peer.name, *cells)
    return [rates, ratios]


def worth_comparing(query: Query, peer: Query) -> bool:
    """The release is compared with the same kind of index, and only Kraken 2 with both label stores."""
    assert isinstance(query.index, OurIndex)
    if query.index.other_store:
        return peer.name == KRAKEN_CLASSIFY.name
    return not (query.index.pruned and peer.name.startswith("released"))


def times(ratio: float) -> str:
    return f"{ratio:.3g}" if ratio < 100 else f"{ratio:,.0f}"


def seconds_table(title: str, costs: Mapping[str, Mapping[Query, Cost]], kraken: list[Query]) -> Table:
    """Return a row for each query, with its seconds on each set and, if Kraken 2 ran, its speed over that one's."""
    measures = ["seconds", "times Kraken 2's speed"] if kraken else ["seconds"]
    header = ["tool", *(f"{name}: {measure}" for name in costs for measure in measures), "peak MB"]
    table = Table(title, header)
    for query in next(iter(costs.values())):
        cells = []
        for spent in costs.values():
            cells.append(f"{spent[query].seconds:.2f}")
            cells += [times(spent[peer].seconds / spent[query].seconds) for peer in kraken]
        table.add(query.name, *cells, f"{max(spent[query].megabytes for spent in costs.values()):.0f}")
    return table


def beside_kraken(collection: Collection, queries: list[Query], sets: Mapping[str, Path], rounds: int) -> list[Table]:
    kraken = installed(collection, KRAKEN_CLASSIFY)
    everyone = kraken + queries
    costs = {name: timed(everyone, reads, rounds) for name, reads in sets.items()}
    table = seconds_table(f"Speed on one thread: {collection.title}", costs, kraken)
    table.note = method(everyone)
    return [table]


def both_formats(collection: Collection) -> list[Query]:
    """With many relatives the default TSV is far longer than Kraken's rows, so each is timed."""
    brief = [ours(index, KRAKEN_FORMAT) for index in our_indexes(collection, both_stores=True)]
    return brief + [ours(index) for index in our_indexes(collection)]


def own_reads(collection: Collection) -> dict[str, Path]:
    return {kind: collection.folder / f"{kind}.fq" for kind in KINDS}


def rrna(rounds: int) -> list[Table]:
    return beside_kraken(RRNA, both_formats(RRNA), {"short": read_set("short_rrna")}, rounds)


def species(rounds: int) -> list[Table]:
    queries = [ours(index) for index in our_indexes(SPECIES, both_stores=True)] + installed(SPECIES, SYLPH_PROFILE)
    return beside_kraken(SPECIES, queries, own_reads(SPECIES), rounds)


def pneumo(rounds: int) -> list[Table]:
    return beside_kraken(PNEUMO, both_formats(PNEUMO), own_reads(PNEUMO), rounds)
