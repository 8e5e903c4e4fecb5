package references

import (
	"maps"
	"path/filepath"
	"strings"

	"github.com/zeebo/xxh3"
)

// NCBI Datasets may split an assembly into several files, its pieces, such as one for each chromosome. The path of such
// a source is its folder and then allPieces, so that one row of a shard's manifest stands for all the pieces.
const allPieces = "*.fna"

func (s source) isSplit() bool { return filepath.Base(s.Path) == allPieces }

// files returns the FASTA files of a source.
func (s source) files() []string {
	if s.pieces != nil {
		return s.pieces
	}
	return []string{s.Path}
}

// packagedAccession returns the accession of a file's assembly if the file lies where NCBI Datasets puts it, in a
// folder whose whole name is that accession. Otherwise it returns "".
func packagedAccession(file string) string {
	if fastaExtension(file) != ".fna" {
		return ""
	}
	folder, own := filepath.Base(folderOf(file)), AssemblyAccession(filepath.Base(file))
	if folder != AssemblyAccession(folder) || own != "" && own != folder {
		return ""
	}
	return folder
}

// joinPieces makes one source of the files of an assembly, such as chr1.fna and
// unplaced.scaf.fna.
func joinPieces(sources []source) (joined []source) {
	accessions := make([]string, len(sources))
	split := map[string][]string{}
	for i, src := range sources {
		if src.collection == nil { // The pieces in a collection are joined already.
			accessions[i] = packagedAccession(src.Path)
		}
		split[accessions[i]] = append(split[accessions[i]], src.Path)
	}
	maps.DeleteFunc(split, func(accession string, files []string) bool { return accession == "" || len(files) == 1 })
	for i, src := range sources {
		if files := split[accessions[i]]; files == nil {
			joined = append(joined, src)
		} else if src.Path == files[0] {
			joined = append(joined, source{Entry: Entry{Path: filepath.Join(filepath.Dir(src.Path), allPieces), Name: accessions[i], FoundIn: filepath.Dir(src.Path)}, pieces: files, order: src.order})
		}
	}
	return joined
}

// eachRecordOf calls visit for the records of a source, and then checks that the source was not cut short. A download
// may have an assembly both as one file and as pieces, so in a split source a record that repeats another's name and
// sequence is left out.
func (s *Set) eachRecordOf(src source, leftOut *omissions, visit func(record) error) error {
	seen := map[xxh3.Uint128]bool{}
	bases := 0
	for _, file := range src.files() {
		err := s.eachRecord(file, func(r record) error {
			if src.isSplit() {
				digest := xxh3.Hash128Seed(r.seq.Packed(), xxh3.HashString(r.id)+uint64(r.seq.Length))
				if seen[digest] {
					leftOut.add(repeatedRecord, r.where())
					return nil
				}
				seen[digest] = true
			}
			bases += r.seq.Length
			return visit(r)
		})
		if err != nil {
			return err
		}
	}
	return s.checkWhole(src, bases)
}

// assemblyNumber returns the digits of an assembly's accession, without the prefix and the version. GenBank's and
// RefSeq's copies of an assembly share those digits, though their versions may differ.
func assemblyNumber(accession string) string {
	_, versioned, _ := strings.Cut(accession, "_")
	number, _, _ := strings.Cut(versioned, ".")
	return number
}

// splitOffGenBankCopies removes the GenBank assemblies whose RefSeq copy is also among the sources. It returns the
// other sources, the paths that it removed, and the accessions of the first such pair for a message.
func splitOffGenBankCopies(sources []source) (rest []source, copies []string, pair string) {
	accessions := make([]string, len(sources))
	inRefSeq := map[string]string{}
	for i, src := range sources {
		accessions[i] = AssemblyAccession(filepath.Base(src.Path))
		if accessions[i] == "" {
			accessions[i] = packagedAccession(src.Path)
		}
		if strings.HasPrefix(accessions[i], "GCF") {
			inRefSeq[assemblyNumber(accessions[i])] = accessions[i]
		}
	}
	for i, src := range sources {
		twin := inRefSeq[assemblyNumber(accessions[i])]
		if twin == "" || !strings.HasPrefix(accessions[i], "GCA") {
			rest = append(rest, src)
			continue
		}
		if copies == nil {
			pair = accessions[i] + " and " + twin
		}
		copies = append(copies, src.Path)
	}
	return rest, copies, pair
}

// piecesIn returns the files of the split assembly in a folder of the collection, or nil.
func (c *collection) piecesIn(folder string) (pieces []string) {
	for _, src := range c.sources {
		if packagedAccession(src.Path) == filepath.Base(folder) {
			pieces = append(pieces, src.files()...)
		}
	}
	return pieces
}
