package outfile

import "strings"

// MateNames returns the files that outputs of reads with the given names may become. For one with
// a #, they are those of the two mates and then, unless the reads are known to be pairs,
// that of single reads.
func MateNames(names []string, arePairs bool) (files []string) {
	for _, name := range names {
		at := strings.LastIndexByte(name, '#')
		if at < 0 || strings.Contains(name[at:], "/") {
			files = append(files, name)
			continue
		}
		before, after := name[:at], name[at+1:]
		files = append(files, before+"_1"+after, before+"_2"+after)
		if !arePairs {
			files = append(files, before+after)
		}
	}
	return files
}
