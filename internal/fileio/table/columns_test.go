package table

import (
	"fmt"
	"strings"
	"testing"
)

var sheetColumns = Columns{
	Required:     []string{"sample", "fastq_1"},
	Optional:     []string{"fastq_2"},
	Aliases:      map[string][]string{"fastq_1": {"R1"}, "fastq_2": {"R2", "reverse"}},
	KeepHashRows: true,
}

func TestAliasesYieldToAColumnsOwnName(t *testing.T) {
	rows, err := parse(strings.NewReader("sample,r1,Read Group,R2,fastq_2,note\ns,a,g,b,c,\n"), sheetColumns)
	if err != nil {
		t.Fatal(err)
	}
	if got := rows[0].Text("fastq_1") + rows[0].Text("fastq_2"); got != "ac" {
		t.Errorf("the mates are %q", got)
	}
	if got := fmt.Sprintln(rows[0].Others()); got != "[Read Group R2 note] [g b ]\n" {
		t.Errorf("the other cells are %v", got)
	}
	_, err = parse(strings.NewReader("sample,R1,R2,reverse\n"), sheetColumns)
	if err == nil || !strings.Contains(err.Error(), `two fastq_2 columns, "R2" and "reverse"`) {
		t.Errorf("two aliases of a column gave %v", err)
	}
}

func TestHashRowsAreKeptIfShapedLikeData(t *testing.T) {
	const sheet = "sample,fastq_1\n#1,a.fq\n# a note, with a comma\n#note\n#a,b,c\n#\"x,\n#sample,fastq_1\n2,b.fq\n"
	rows, err := parse(strings.NewReader(sheet), sheetColumns)
	if err != nil || len(rows) != 2 {
		t.Fatal(rows, err)
	}
	if rows[0].Text("sample") != "#1" || !rows[0].StartsWithHash() || rows[1].StartsWithHash() || rows[1].line != 8 {
		t.Errorf("the rows are %v", rows)
	}
}
