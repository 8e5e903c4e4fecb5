"""Which pneumococci hold each of 1,000 genes, by dawgma screen and by blastn."""

import random
import shutil
from pathlib import Path

import panel
from databases import Database
from measure import Skipped, Table, cost, lines, output
from references import PNEUMO

GENES, GENE_BASES = 1000, 1000
# A genome holds a gene, by blastn, if one alignment covers all of it at this percent identity.
IDENTITY = 99.5
FOLDER = Path("scratch/screening")


def write_genes() -> Path:
    """Cut stretches of a gene's length from random places in random genomes."""
    rng, genes = random.Random(1), []
    for entry in rng.sample(PNEUMO.genomes(), GENES // 10):
        contigs = [seq for _, seq in panel.records(entry.path) if len(seq) > GENE_BASES]
        for seq in rng.choices(contigs, [len(seq) for seq in contigs], k=10):
            start = rng.randrange(len(seq) - GENE_BASES)
            genes.append(seq[start : start + GENE_BASES])
    panel.write_fasta(FOLDER / "genes.fa", ((f"g{i}", seq) for i, seq in enumerate(genes)))
    return FOLDER / "genes.fa"


def write_blast_database() -> Path:
    """Name each contig by the number of its genome."""
    genomes = enumerate(PNEUMO.genomes())
    contigs = ((f"{i}_{j}", seq) for i, entry in genomes for j, (_, seq) in enumerate(panel.records(entry.path)))
    panel.write_fasta(FOLDER / "all.fa", contigs)
    output(f"makeblastdb -dbtype nucl -in {FOLDER}/all.fa -out {FOLDER}/blast; rm {FOLDER}/all.fa")
    return FOLDER / "blast"


def screening(_rounds: int) -> list[Table]:
    if not shutil.which("blastn"):
        raise Skipped("it needs blastn, from Debian's ncbi-blast+")
    database = Database(PNEUMO)
    database.warm()
    genes, names = write_genes(), [entry.name for entry in PNEUMO.genomes()]
    ours = cost(f"dawgma screen -q -t 1 -x {database.path} {genes} > {FOLDER}/ours.tsv", 1)
    search = f"blastn -db {write_blast_database()} -query {genes} -max_target_seqs 100000 -perc_identity {IDENTITY}"
    theirs = cost(f"{search} -qcov_hsp_perc 100 -outfmt '6 qseqid sseqid' > {FOLDER}/blast.tsv", 1)
    found = {tuple(line.split("\t")[:2]) for line in lines(f"tail -n +2 {FOLDER}/ours.tsv")}
    hits = (line.split("\t") for line in lines(f"cat {FOLDER}/blast.tsv"))
    held = {(gene, names[int(contig.split("_")[0])]) for gene, contig in hits}
    header = ["blastn's holders", "of those, found", "dawgma's seconds", "blastn's seconds"]
    table = Table(f"{GENES} genes in the pneumococci, on one CPU", header)
    table.add(len(held), f"{len(held & found) / len(held):.2%}", f"{ours.seconds:.2f}", f"{theirs.seconds:.1f}")
    return [table]
