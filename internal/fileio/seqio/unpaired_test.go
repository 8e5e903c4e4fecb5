package seqio

import (
	"fmt"
	"strings"
	"testing"
)

func TestWhichSingleReadsLookLikeMates(t *testing.T) {
	// Each file is its name, and the pattern of its headers.
	for _, c := range []struct {
		files []string
		want  string
	}{
		{[]string{"a=p%d 1:N:0:1", "b=p%d 2:N:0:1"}, "a and b look"},
		{[]string{"b=p%d/2", "other=q%d/1", "a=p%d/1"}, "a and b look"},
		{[]string{"a=ERR1.%d x/1", "b=ERR1.%d x/2"}, "a and b look"},
		{[]string{"a=SRR1.%d.1", "b=SRR1.%d.2"}, "a and b look"},
		{[]string{"SRR1_1.fq=SRR1.%d", "SRR1_2.fq=SRR1.%d"}, "SRR1_1.fq and SRR1_2.fq look"},
		{[]string{"s_R1_001.fq=p%d", "s_R2_001.fq=p%d", "s_R1_002.fq=q%d", "s_R2_002.fq=q%d"}, "s_R1_001.fq and s_R2_001.fq look"},
		{[]string{"a=p%d/1\nA\n>p%[1]d/2"}, "--interleaved"},
		{[]string{"a=p%d 1:N:0\nA\n>p%[1]d 2:N:0"}, "--interleaved"},
		{[]string{"s_1.fq=p%d", "s_2.fq=q%d"}, ""},
		{[]string{"lane1.fq=r%d", "lane2.fq=r%d"}, ""},
		{[]string{"s_1.fq=p%d 1:N:0", "s_2.fq=p%d 1:N:0"}, ""},
		{[]string{"a=read_%d", "b=SRR1.%d", "c=run/%d", "d=same %d"}, ""},
	} {
		var warnings []string
		source := Source{PairByFlags: true, Warn: func(message string) { warnings = append(warnings, message) }}
		for _, file := range c.files {
			name, header, _ := strings.Cut(file, "=")
			var text strings.Builder
			for i := 1; i <= 4; i++ {
				fmt.Fprintf(&text, ">"+header+"\nA\n", i)
			}
			source.Inputs = append(source.Inputs, Input{name, strings.NewReader(text.String())})
		}
		must(drain(must(Open(source))))
		if len(warnings) != min(len(c.want), 1) || !strings.Contains(strings.Join(warnings, ""), c.want) {
			t.Errorf("%q: got %q, want %q", c.files, warnings, c.want)
		}
	}
}
