"""The strains that `dawgma profile` finds in mixtures whose members are known, and what that costs."""

import random
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import panel
from databases import Database, remove
from measure import Table, lines, named_rows, output, race
from references import BROAD_KNOWN, OUTBREAK, PANEL, PNEUMO, RRNA, available
from relatives import outbreak_database
from samples import FOLDER, KINDS, read_set, write_sample

Row = dict[str, str]


@dataclass(frozen=True)
class Design:
    """So many samples, each of left-out isolates from as many clusters as it has shares."""

    kind: str
    depth: float
    shares: tuple[float, ...]
    samples: int

    @property
    def title(self) -> str:
        return f"{self.kind}, depth {self.depth:g}: {'/'.join(f'{100 * share:g}' for share in self.shares)}"


BINNED = [Design(kind, 10, (0.9, 0.1), 3) for kind in KINDS]
DESIGNS = [
    *(Design(kind, depth, (1,), 10) for kind in KINDS for depth in (0.1, 5)),
    *(Design(kind, 10, (0.7, 0.25, 0.05), 6) for kind in KINDS),
    *BINNED,
    Design("short", 30, (0.99, 0.01), 4),
]


def profile_rows(database: Database, arguments: object) -> list[Row]:
    database.prepare()
    return named_rows(lines(f"dawgma profile -x {database.path} {arguments}"))


def clusters() -> dict[str, int]:
    """Return the cluster of each pneumococcus."""
    taxonomy = panel.Taxonomy(PNEUMO.taxonomy)
    return {fasta.stem: taxonomy.parents[taxonomy.taxids[fasta.stem]] for fasta in Path("pneumo/genomes").iterdir()}


def mixture(design: Design, seed: int) -> Path:
    """Return the reads of a sample, which are named after their clusters."""
    path = FOLDER / f"mixture_{design.kind}_{design.depth:g}_{design.shares[0]:g}_{seed}.fq"
    if not path.exists():
        rng, indexed = random.Random(path.name), {entry.name for entry in PNEUMO.genomes()}
        isolates: dict[int, list[Path]] = {}
        for name, cluster in sorted(clusters().items()):
            if name not in indexed:
                isolates.setdefault(cluster, []).append(Path(f"pneumo/genomes/{name}.fa"))
        chosen = zip(rng.sample(sorted(isolates), len(design.shares)), design.shares)
        write_sample(path, design.kind, [(rng.choice(isolates[c]), c, design.depth * s) for c, s in chosen], rng, seed)
    return path


def bases_by_source(reads: Path) -> Counter[int]:
    """Sum the bases by the number that starts each read's name."""
    script = "NR % 4 == 1 {source = substr($1, 2)} NR % 4 == 2 {n[source] += length} END {for (s in n) print s, n[s]}"
    return Counter({int(source): int(n) for source, n in map(str.split, lines(f"awk -F '|' '{script}' {reads}"))})


def lineage_table() -> Table:
    header = ["samples", "lineages", "found", "false", "mean L1 error", "intervals that hold"]
    table, cluster_of = Table("Lineages in samples of left-out pneumococci", header), clusters()
    table.note = "A lineage is a sequence cluster. The error is that of the shares of the species' bases."
    for design in DESIGNS:
        sums: Counter[str] = Counter()
        error = 0.0
        for reads in (mixture(design, seed) for seed in range(design.samples)):
            bases = bases_by_source(reads)
            truth = {cluster: count / bases.total() for cluster, count in bases.items()}
            rows = [row for row in profile_rows(Database(PNEUMO), reads) if row["level"] == "strain"]
            shares = dict.fromkeys(truth, 0.0)
            for row in rows:
                cluster = cluster_of[row["name"]]
                shares[cluster] = shares.get(cluster, 0) + float(row["share"]) / sum(float(r["share"]) for r in rows)
                sums["hold"] += float(row["share_low"]) <= truth.get(cluster, -1) <= float(row["share_high"])
            sums.update(found=sum(shares[c] > 0 for c in truth), false=len(shares) - len(truth), rows=len(rows))
            error += sum(abs(share - truth.get(cluster, 0)) for cluster, share in shares.items())
        counts = design.samples * len(design.shares), sums["found"], sums["false"]
        table.add(design.title, *counts, f"{error / design.samples:.3f}", f"{sums['hold']} of {sums['rows']}")
    return table


def bin_table() -> Table:
    table = Table("The bin of the minor strain", ["samples", "of its own bases", "of the other strain's bases"])
    cluster_of, folder = clusters(), Path("scratch/bins")
    for design in BINNED:
        kept, whole = [0, 0], [0, 0]
        for reads in (mixture(design, seed) for seed in range(design.samples)):
            remove(folder)
            rows = profile_rows(Database(PNEUMO), f"{reads} --sample-name s --bins {folder}")
            sources = bases_by_source(reads).most_common()[::-1]
            names = [r["name"] for r in rows if r["level"] == "strain" and cluster_of[r["name"]] == sources[0][0]]
            binned = bases_by_source(folder / f"s.{names[0]}.fq") if names else Counter()
            for i, (cluster, bases) in enumerate(sources):
                kept[i], whole[i] = kept[i] + binned[cluster], whole[i] + bases
        table.add(design.title, *(f"{part / total:.1%}" for part, total in zip(kept, whole)))
    return table


def strains(_rounds: int) -> list[Table]:
    PNEUMO.require()
    return [lineage_table(), bin_table()]


def outbreak_strains(rounds: int) -> list[Table]:
    OUTBREAK.require()
    database, rng = outbreak_database("refs", "the outbreak", "1G"), random.Random(1)
    whole = [genome for genome in panel.records(OUTBREAK.folder / "few.fa") if set(genome[1]) <= set("ACGT")]
    members, reads = list(zip(rng.sample(whole, 3), (0.6, 0.3, 0.1))), FOLDER / "outbreak_mixture.fq"
    if not reads.exists():
        for i, (genome, _) in enumerate(members):
            panel.write_fasta(Path(f"scratch/member{i}.fa"), [genome])
        sources = [(Path(f"scratch/member{i}.fa"), i, 300 * share) for i, (_, share) in enumerate(members)]
        write_sample(reads, "short", sources, rng, 1)
    shares = Table("Strains in a mixture of three of the outbreak", ["genome", "true share", "share", "interval"])
    truth = {name: str(share) for (name, _), share in members}
    for row in (row for row in profile_rows(database, reads) if row["level"] == "strain"):
        name = next((name for name in (row["name"], *row["also"].split(",")) if name in truth), row["name"])
        shares.add(name, truth.pop(name, 0), row["share"][:5], f"{row['share_low'][:5]} to {row['share_high'][:5]}")
    for name, share in truth.items():
        shares.add(name, share, 0, "")
    search = f"-x {database.path} -t 1 {reads} -o /dev/null"
    tables = " ".join(f"--{name} scratch/every.{name}" for name in ("abundance", "presence", "mpa", "krona", "html"))
    commands = {"classify": "", "profile": "", "classify, with every table and the page": tables}
    costs = race({name: (f"dawgma {name.split(',')[0]} {search} {more}", 1) for name, more in commands.items()}, rounds)
    spent = Table("That mixture on one thread", ["command", "seconds", "peak MB"])
    for name, each in costs.items():
        spent.add(name, f"{each.seconds:.2f}", f"{each.megabytes:.0f}")
    return [shares, spent]


def profile_cost(rounds: int) -> list[Table]:
    header = ["references", "reads", "seconds", "over classify's", "peak MB", "over classify's"]
    table = Table("What profile costs on one thread, beside classify with its default rows", header)
    sets = {
        PANEL: [read_set(f"{kind}_novel") for kind in KINDS],
        RRNA: [read_set("short_rrna")],
        PNEUMO: [PNEUMO.folder / f"{kind}.fq" for kind in KINDS],
        BROAD_KNOWN: [BROAD_KNOWN.folder / f"community_{kind}.fq" for kind in KINDS],
    }
    for collection in available(*sets):
        database = Database(collection, "2G" if collection == BROAD_KNOWN else "")
        database.warm()
        for reads in sets[collection]:
            output(f"cat {reads} > /dev/null")
            costs = race(
                {c: (f"dawgma {c} -x {database.path} -t 1 {reads}", 1) for c in ("profile", "classify")}, rounds
            )
            ours, plain = costs["profile"], costs["classify"]
            time = f"{ours.seconds:.2f}", f"{ours.seconds / plain.seconds:.2f}"
            table.add(
                collection.title, reads.stem, *time, f"{ours.megabytes:.0f}", f"{ours.megabytes / plain.megabytes:.2f}"
            )
    return [table]
