package outfile

import "strings"

// MateNames returns the files that outputs of reads with the given names may create. A name with a '#' stands for the
// files of the two mates, with _1 and _2 in place of the '#'. Unless arePairs is set, it also stands for a file of
// single reads, with nothing in that place.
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
