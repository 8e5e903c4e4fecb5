"""Where the benchmark's genomes and real reads come from, and who made them."""

SPECIES_REPOSITORY = "bluenote-1577/sylph-test"
PNEUMO_REPOSITORY = "c2-d2/rase-db-spneumoniae-sparc"
# The broad set has the species, and the genomes in these: a repository on GitHub, a folder in it, and a suffix.
BROAD_SOURCES = [
    ("KennthShang/CHERRY", "prokaryote", ".fa.gz"),
    ("KennthShang/HostG", "bacteria", ".fasta"),
    ("jessieren/VirHostMatcher", "test/352virus/host", ".fasta"),
    ("snayfach/MicrobeCensus", "training/input/genomes", ".fna.gz"),
    ("shenwei356/kmcp", "demo-profiling/refs", ".fa.gz"),
    ("KoslickiLab/YACHT", "demo/ref_genomes", ".fna.gz"),
]

SPECIES_CREDIT = (
    "The 87 species are public genomes of a mock community, as Jim Shaw and Yun William Yu gathered them for the"
    " sylph paper (Nature Biotechnology, 2024). They are in https://github.com/bluenote-1577/sylph-test"
)
PNEUMO_CREDIT = (
    "The 616 pneumococci and their sequence clusters are from a study of carriage in Massachusetts children by"
    " Croucher et al. (2013, 2015), as Karel Břinda gathered them for the RASE database (MIT licence)."
    " They are in https://github.com/c2-d2/rase-db-spneumoniae-sparc"
)
BROAD_CREDIT = (
    "The broad set has the 87 species, and public genomes that the authors of these tools gathered as references,"
    " tests or demonstrations: CHERRY (Shang and Sun, Briefings in Bioinformatics, 2022), HostG (BMC Biology),"
    " VirHostMatcher (Ahlgren et al., Nucleic Acids Research, 2016), MicrobeCensus (Nayfach and Pollard,"
    " Genome Biology, 2015), KMCP (Shen et al., Bioinformatics) and YACHT (Koslicki et al., Bioinformatics, 2024)."
    " They are in " + ", ".join(f"https://github.com/{repository}" for repository, _, _ in BROAD_SOURCES)
)

# The rest is in Debian's example packages.
RAGOUT = "ragout-examples/usr/share/doc/ragout/examples"
SIBELIA = "sibelia-examples/usr/share/doc/sibelia/examples"
KLEB = "kleborate-examples/usr/share/doc/kleborate/examples/data"
SMALT = "smalt-examples/usr/share/doc/smalt/test/data"
GASIC = "gasic-examples/usr/share/doc/gasic/examples"
NANOPORE = "python3-nanoget-examples/usr/share/doc/python3-nanoget/examples/nanotest/reads.fastq.gz"
RRNA = "microbiomeutil-data/usr/share/microbiomeutil-data/RESOURCES/rRNA16S.gold.fasta"
STAPH = f"{SIBELIA}/Sibelia/Staphylococcus_aureus/Staphylococcus.fasta.gz"

# name, species taxid, file, and the accession to keep where a file holds several genomes
REFS = [
    ("ec_DH1", 562, f"{RAGOUT}/E.Coli/references/DH1.fasta.gz", ""),
    ("ec_MG1655", 562, f"{RAGOUT}/E.Coli/references/MG1655-K12.fasta.gz", ""),
    ("kp_HS11286", 573, f"{KLEB}/Klebs_HS11286.fna.xz", ""),
    ("kp_1084", 573, f"{KLEB}/Klebs_Kp1084.fna.xz", ""),
    ("kp_K2044", 573, f"{KLEB}/NTUH-K2044.fna.xz", ""),
    ("vc_H1", 666, f"{RAGOUT}/V.Cholerae/references/H1.fasta.gz", ""),
    ("vc_Inaba", 666, f"{RAGOUT}/V.Cholerae/references/O1_Inaba.fasta.gz", ""),
    ("vc_N16961", 666, f"{RAGOUT}/V.Cholerae/references/O1_biovar.fasta.gz", ""),
    ("hp_ELS37", 210, f"{RAGOUT}/H.Pylori/references/ELS37.fasta.gz", ""),
    ("hp_G27", 210, f"{RAGOUT}/H.Pylori/references/G27.fasta.gz", ""),
    ("hp_Gambia94", 210, f"{RAGOUT}/H.Pylori/references/Gambia94_24.fasta.gz", ""),
    ("hp_Puno120", 210, f"{RAGOUT}/H.Pylori/references/Puno120.fasta.gz", ""),
    ("hp_F32", 210, f"{SIBELIA}/Sibelia/Helicobacter_pylori/Helicobacter_pylori.fasta.gz", "NC_017366"),
    ("sa_COL", 1280, f"{RAGOUT}/S.Aureus/references/COL.fasta.gz", ""),
    ("sa_JKD6008", 1280, f"{RAGOUT}/S.Aureus/references/JKD6008.fasta.gz", ""),
    ("sa_N315", 1280, f"{RAGOUT}/S.Aureus/references/N315.fasta.gz", ""),
    ("sa_RF122", 1280, f"{RAGOUT}/S.Aureus/references/RF122.fasta.gz", ""),
    ("sa_JH1", 1280, STAPH, "NC_009632"),
    ("sa_TW20", 1280, STAPH, "NC_017331"),
    ("sa_MSSA476", 1280, STAPH, "NC_002953"),
    ("sa_NCTC8325", 1280, f"{SIBELIA}/C-Sibelia/Staphylococcus_aureus/NCTC8325.fasta.gz", ""),
]
NOVEL = [
    ("ec_536", 562, "bowtie-examples/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz", ""),
    ("kp_MGH78578", 573, f"{KLEB}/MGH78578.fna.xz", ""),
    ("vc_O395", 666, f"{RAGOUT}/V.Cholerae/references/O395.fasta.gz", ""),
    ("hp_SJM180", 210, f"{RAGOUT}/H.Pylori/references/SJM180.fasta.gz", ""),
    ("sa_USA300", 1280, f"{RAGOUT}/S.Aureus/references/USA300_FPR3757.fasta.gz", ""),
]
FOREIGN = [
    ("human_chrX", 0, f"{SMALT}/hs37chrXtrunc.fa.gz", ""),
    ("plasmodium", 0, f"{SMALT}/genome_1.fa.gz", ""),
]
# NCBI's ids down to species; a genome's own id is local, from FIRST_GENOME_ID up.
LINEAGES = [
    "1224 Pseudomonadota;1236 Gammaproteobacteria;91347 Enterobacterales;543 Enterobacteriaceae;561 Escherichia;562 Escherichia coli",
    "1224 Pseudomonadota;1236 Gammaproteobacteria;91347 Enterobacterales;543 Enterobacteriaceae;570 Klebsiella;573 Klebsiella pneumoniae",
    "1224 Pseudomonadota;1236 Gammaproteobacteria;135623 Vibrionales;641 Vibrionaceae;662 Vibrio;666 Vibrio cholerae",
    "29547 Campylobacterota;3031852 Epsilonproteobacteria;213849 Campylobacterales;72293 Helicobacteraceae;209 Helicobacter;210 Helicobacter pylori",
    "1239 Bacillota;91061 Bacilli;1385 Bacillales;90964 Staphylococcaceae;1279 Staphylococcus;1280 Staphylococcus aureus",
]
RANKS = ["phylum", "class", "order", "family", "genus", "species"]
FIRST_GENOME_ID = 9000001
E_COLI = 562

Genome = tuple[str, int, str, str]
OUTBREAK_CREDIT = (
    "The outbreak is 20,000 public genomes of SARS-CoV-2, as the authors of Panmap gathered them in"
    " sars_20000_twilight_dipper.panman of amkram/panmap. panmanUtils writes that as FASTA."
)
