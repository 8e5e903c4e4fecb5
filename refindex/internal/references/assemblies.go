package references

import (
	"maps"
	"path/filepath"
	"strings"

	"github.com/zeebo/xxh3"
)

// allPieces ends the path of an assembly that is split into files, so that one row of
// a shard's manifest stands for them all.
const allPieces = "*.fna"

func (s source) isSplit() bool { return filepath.Base(s.Path) == allPieces }

// files returns the FASTA files of a source.
func (s source) files() []string {
	if s.pieces != nil {
		return s.pieces
	}
	return []string{s.Path}
}

// packagedAccession returns the assembly of a file that lies as NCBI Datasets puts
// it, in a folder named by the accession alone, or "".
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
		if src.collection == nil { // Those of a collection are joined already.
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

// eachRecordOf calls visit for the records of a source, and checks that it is whole. An
// assembly may come both in one file and by chromosome, so a record that repeats in name
// and sequence is left out.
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

// assemblyNumber returns what the GenBank and RefSeq accessions of an assembly share.
// Their versions may differ.
func assemblyNumber(accession string) string {
	_, versioned, _ := strings.Cut(accession, "_")
	number, _, _ := strings.Cut(versioned, ".")
	return number
}

// splitOffGenBankCopies returns apart the files of the GenBank assemblies that are
// also there from RefSeq, and names the first such pair.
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
