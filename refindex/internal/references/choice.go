package references

// This file decides which files are genomes. The answer is the same whether they are found in a folder, or named by a
// shell's pattern or a plain list. Only the rows of a manifest with a header are taken as they are.

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dawgma/dawgma/internal/fileio/infile"
	"github.com/dawgma/dawgma/internal/fileio/seqio"
	"github.com/dawgma/dawgma/refindex/internal/references/internal/archives"
	"github.com/dawgma/dawgma/refindex/internal/references/internal/gfa"
)

// chooseGenomes leaves out the files that repeat another's sequence, and joins the pieces of each assembly. The
// argument where names the folder or list that the files came from, for a warning.
func (s *Set) chooseGenomes(sources []source, where string, leftOut *omissions) []source {
	var paths []string
	for _, src := range sources {
		paths = append(paths, src.Path)
	}
	genomes, derived := splitOffDerived(paths)
	if genomes != nil {
		leftOut.add(derivedFile, derived...)
		isDerived := map[string]bool{}
		for _, path := range derived {
			isDerived[path] = true
		}
		sources = slices.DeleteFunc(sources, func(src source) bool { return isDerived[src.Path] })
	}
	sources, copies, pair := splitOffGenBankCopies(withoutLinks(withoutRepeatedGraphs(sources, leftOut), leftOut))
	if copies != nil {
		leftOut.add(genBankCopy, copies...)
		s.Warn(fmt.Sprintf("%s has assemblies from both GenBank and RefSeq, such as %s, so the GenBank copies are left out: download from one source, "+
			"as with --assembly-source RefSeq", where, pair))
	}
	if s.options.PerRecord {
		return sources
	}
	return joinPieces(sources)
}

// assemblerOutputs are the names, without an extension, that Flye, Unicycler, SPAdes and others give to their FASTA files.
var assemblerOutputs = []string{"assembly", "contigs", "scaffolds"}

// withoutRepeatedGraphs leaves out the graphs that, by their names, hold the same sequences as a FASTA file among the
// sources. Those are x.gfa beside x.fa, any graph beside an assembler's output, and a graph in any folder whose name
// starts with the whole name of a FASTA file, since PGGB names its graphs after their input.
func withoutRepeatedGraphs(sources []source, leftOut *omissions) []source {
	if !slices.ContainsFunc(sources, func(src source) bool { return isGraphName(src.Path) }) {
		return sources
	}
	type stem struct{ folder, name string }
	stems, fileNames := map[stem]bool{}, map[string]bool{}
	for _, src := range sources {
		if isFastaName(src.Path) {
			stems[stem{filepath.Dir(src.Path), nameFromPath(src.Path)}], fileNames[filepath.Base(src.Path)] = true, true
		}
	}
	return slices.DeleteFunc(sources, func(src source) bool {
		if !isGraphName(src.Path) {
			return false
		}
		name := withoutExtension(withoutCompression(filepath.Base(src.Path)))
		isBeside := func(fasta string) bool { return stems[stem{filepath.Dir(src.Path), fasta}] }
		repeats := isBeside(name) || slices.ContainsFunc(assemblerOutputs, isBeside)
		for ; !repeats && name != withoutExtension(name); name = withoutExtension(name) {
			repeats = fileNames[name]
		}
		if repeats {
			leftOut.add(repeatedGraph, src.Path)
		}
		return repeats
	})
}

// splitOffDerived tells genomes from the genes, transcripts and pieces that NCBI and annotation tools put beside them.
//
// On NCBI's FTP site, an assembly has a folder NAME, and its genome is the file NAME_genomic. Everything else in or
// below that folder is derived from the genome. If the genome lies in another folder, the paths beside it that start
// with NAME_ are derived from it.
func splitOffDerived(files []string) (genomes, derived []string) {
	// hasGenome has the folders with a *_genomic file. wholes maps a prefix of paths to the genome from which the paths
	// with that prefix are derived.
	hasGenome, wholes := map[string]bool{}, map[string]string{}
	for _, file := range files {
		name, isWhole := strings.CutSuffix(nameFromPath(file), "_genomic")
		folder := filepath.Dir(file)
		hasGenome[folder] = hasGenome[folder] || isWhole
		if isWhole && AssemblyAccession(name) != "" && !strings.HasSuffix(name, "_from") {
			if wholes[filepath.Join(folder, name)+"_"] = file; filepath.Base(folderOf(file)) == name {
				wholes[strings.TrimPrefix(folder+"/", "./")] = file
			}
		}
	}
	for _, file := range files {
		name, path := nameFromPath(file), filepath.Clean(file)
		isDerived := false
		for end := 0; end <= len(path) && len(wholes) > 0; end++ {
			whole := wholes[path[:end]]
			isDerived = isDerived || whole != "" && nameFromPath(whole) != name
		}
		switch extension := fastaExtension(file); {
		case isDerived, extension == ".ffn", extension == ".frn", strings.HasSuffix(name, "_from_genomic"),
			isBinnersLeftover(name),
			slices.Contains([]string{"rna", "cds", "gene"}, name) && (hasGenome[filepath.Dir(file)] || isInPackage(file)),
			AssemblyAccession(name) != "" && strings.HasSuffix(name, "_rna"):
			derived = append(derived, file)
		default:
			genomes = append(genomes, file)
		}
	}
	return genomes, derived
}

// isBinnersLeftover reports whether a name, without its FASTA extension, is that of a file in which MetaBAT or MaxBin
// puts the contigs that are in no bin.
func isBinnersLeftover(name string) bool {
	return slices.Contains([]string{".unbinned", ".tooshort", ".lowdepth", ".noclass"}, strings.ToLower(filepath.Ext(name)))
}

func isInPackage(file string) bool {
	folder := folderOf(file)
	return strings.Contains(folder, "ncbi_dataset") || AssemblyAccession(filepath.Base(folder)) != ""
}

// withWholeFolders undoes a shell's pattern such as genomes/*. If the paths name all that is in a folder, and that
// includes subfolders or files that are no references, it replaces them by the folder. A README among them would
// otherwise be read as a reference, and be refused.
func (s *Set) withWholeFolders(paths []string) (kept []string) {
	listed := map[string]map[string]bool{}
	for _, path := range paths {
		if folder := filepath.Dir(path); listed[folder] == nil {
			listed[folder] = map[string]bool{filepath.Base(path): true}
		} else {
			listed[folder][filepath.Base(path)] = true
		}
	}
	isWhole := map[string]bool{}
	for _, path := range paths {
		folder := filepath.Dir(path)
		if names := listed[folder]; names != nil {
			if isWhole[folder], listed[folder] = s.isMixedFolder(folder, names), nil; isWhole[folder] {
				kept = append(kept, folder)
			}
		}
		if !isWhole[folder] {
			kept = append(kept, path)
		}
	}
	return kept
}

// isMixedFolder reports whether names has every visible entry of a folder that holds both genomes and other things, and
// none of the other files holds DNA. If so, it counts those other files as left out.
func (s *Set) isMixedFolder(folder string, names map[string]bool) bool {
	if len(names) < 2 {
		return false
	}
	entries, _ := os.ReadDir(folder) // A folder that cannot be listed was not matched by a pattern.
	var others []string
	hasGenomes, hasMore := false, false
	for _, entry := range entries {
		switch path := filepath.Join(folder, entry.Name()); {
		case isHidden(entry.Name()):
		case !names[entry.Name()]:
			return false
		case isFastaName(path) || isDatasetsReport(path):
			hasGenomes = true
		case infile.IsFolder(path), isGraphName(path) && s.givesNoGenome(path):
			hasMore = true
		case isGraphName(path):
			hasGenomes = true
		case !infile.CanReread(path) || archives.IsZip(path) || s.mayHoldDNA(path):
			return false
		default:
			hasMore, others = true, append(others, path)
		}
	}
	if hasGenomes && hasMore {
		s.leftOut.add(otherFile, others...)
	}
	return hasGenomes && hasMore
}

// errEnough ends the reading of a file at its first record.
var errEnough = errors.New("it holds DNA")

// givesNoGenome reports whether a file is a graph whose paths cannot be spelled out, or an empty file. That takes a
// reading of the whole graph. Any other fault is left for Load to report.
func (s *Set) givesNoGenome(graph string) bool {
	if !infile.CanReread(archives.OnDisk(graph)) {
		return false
	}
	err := s.eachRecord(graph, func(record) error { return errEnough })
	return errors.Is(err, gfa.ErrNoPaths) || errors.Is(err, gfa.ErrOverlap) || isEmpty(graph)
}

// mayHoldDNA reports whether a file starts as references do, or is compressed and cannot be decoded.
func (s *Set) mayHoldDNA(path string) bool {
	if errors.Is(s.eachRecord(path, func(record) error { return errEnough }), errEnough) {
		return true
	}
	return seqio.IsCompressedName(path) && s.reader.ReadText(path, func(file *infile.File) error {
		_, err := io.Copy(io.Discard, io.LimitReader(file, openingBytes))
		return err
	}) != nil
}

// resolved returns path as an absolute path without symbolic links, or unchanged if it cannot be followed.
func resolved(path string) string {
	if physical, err := physicalPath(path); err == nil {
		return physical
	}
	return path
}

// folderOf returns the physical folder of a file, so that its name is known even if the path says "." or has a link.
func folderOf(file string) string { return resolved(filepath.Dir(file)) }

// withoutLinks keeps one of the paths that lead to a file by symbolic or hard links.
func withoutLinks(sources []source, leftOut *omissions) []source {
	type stamp struct{ size, time int64 }
	type file struct {
		os.FileInfo
		place int // It is the index of the file's source in kept.
	}
	seen := map[stamp][]file{}
	var kept []source
	for _, src := range sources {
		info, err := os.Stat(src.Path)
		if err != nil || !info.Mode().IsRegular() {
			kept = append(kept, src)
			continue
		}
		key := stamp{info.Size(), info.ModTime().UnixNano()}
		i := slices.IndexFunc(seen[key], func(other file) bool { return os.SameFile(other.FileInfo, info) })
		if i < 0 {
			seen[key] = append(seen[key], file{info, len(kept)})
			kept = append(kept, src)
			continue
		}
		first := &kept[seen[key][i].place]
		if filepath.Clean(first.Path) == filepath.Clean(src.Path) || areToldApart(*first, src) {
			kept = append(kept, src)
			continue
		}
		if src.merit() > first.merit() {
			*first, src = src, *first
		}
		leftOut.add(secondPath, src.Path)
	}
	return kept
}

// areToldApart reports whether two paths to the same file are meant as two genomes. They are if a manifest gives them
// different taxa or a name of their own, or if their names have different accessions.
func areToldApart(a, b source) bool {
	isRenamed := func(src source) bool { return src.isNamed && src.Name != nameFromPath(src.Path) }
	first, second := AssemblyAccession(a.Name), AssemblyAccession(b.Name)
	return a.TaxID != b.TaxID || a.LineageText != b.LineageText || isRenamed(a) || isRenamed(b) || first != "" && second != "" && first != second
}

// merit says which of several paths to one file to keep: the higher, the better. A name with an accession is best,
// since it may lead to a taxon. After that, the file's own name is better than a link's.
func (s source) merit() (merit int) {
	if AssemblyAccession(s.Name) != "" {
		merit += 2
	}
	if strings.HasSuffix(resolved(s.Path), string(filepath.Separator)+filepath.Base(s.Path)) {
		merit++
	}
	return merit
}
