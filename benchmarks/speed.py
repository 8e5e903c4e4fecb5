"""Build costs, query speed and memory, beside the peers."""

import shutil

from measure import Table, megabytes, output, race
from tools import (
    CENTRIFUGER_CLASSIFY,
    CLASSIFY,
    CONTESTS,
    DAWGMA,
    INDEXERS,
    KRAKEN_CLASSIFY,
    READ_SETS,
    bases,
    read_set,
)

SPEED_TITLE = "Mbp a second, one thread"


def build(_rounds: int) -> list[Table]:
    table = Table("Building the panel's index", ["tool", "version", "seconds", "CPU seconds", "peak MB", "index MB"])
    for collection in ("panel", "rrna"):
        shutil.rmtree(DAWGMA.folder(collection), ignore_errors=True)
    for tool in filter(lambda tool: tool.present(), INDEXERS):
        cost = tool.prepare("panel")
        version = output(tool.version + " 2>&1").split("\n")[0].split()[-1] if tool.version else ""
        size = megabytes(*(path for pattern in tool.files for path in tool.folder("panel").glob(pattern)))
        table.add(tool.name, version, f"{cost.seconds:.0f}", f"{cost.cpu_seconds:.0f}", f"{cost.megabytes:.0f}", size)
    return [table]


def speed(rounds: int) -> list[Table]:
    queries = [query for ours, peers in CONTESTS.items() for query in [ours, *peers] if query.indexer.present()]
    rates, memory = {}, dict.fromkeys(queries, 0.0)
    for name in READ_SETS:
        for divisor in sorted({query.divisor for query in queries}):
            threads, repeats = ((1, 2), rounds) if divisor == 1 else ((1,), 1)
            chosen = [query for query in queries if query.divisor == divisor]
            reads = read_set(name, divisor)
            megabases = bases(reads) / 1e6
            commands = {(q, t): (q.command("panel", reads, t), t) for t in threads for q in chosen}
            for (query, count), cost in race(commands, repeats).items():
                rates[query, name, count] = megabases / cost.seconds
                memory[query] = max(memory[query], cost.megabytes)

    one = Table(SPEED_TITLE, ["tool", *READ_SETS, "peak MB"])
    for query in queries:
        one.add(query.name, *(f"{rates[query, name, 1]:.3g}" for name in READ_SETS), f"{memory[query]:.0f}")
    ratios = Table("Times the peer's speed, one thread", ["pair", *READ_SETS])
    for ours, peers in CONTESTS.items():
        for peer in filter(queries.__contains__, peers):
            cells = (f"{rates[ours, name, 1] / rates[peer, name, 1]:.1f}" for name in READ_SETS)
            ratios.add(f"{ours.name} / {peer.name}", *cells)
    two = Table("Two threads, times the speed of one", ["tool", *READ_SETS])
    for query in filter(lambda query: query.divisor == 1, queries):
        two.add(query.name, *(f"{rates[query, name, 2] / rates[query, name, 1]:.2f}" for name in READ_SETS))
    return [one, ratios, two]


def rrna(rounds: int) -> list[Table]:
    table = Table("16S reads against 4,653 genes, one thread", ["tool", "seconds", "peak MB"])
    queries = [query for query in (CLASSIFY, KRAKEN_CLASSIFY, CENTRIFUGER_CLASSIFY) if query.indexer.present()]
    for query, cost in race({q: (q.command("rrna", read_set("short_rrna")), 1) for q in queries}, rounds).items():
        table.add(query.name, f"{cost.seconds:.2f}", f"{cost.megabytes:.0f}")
    return [table]
