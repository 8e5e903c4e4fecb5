package cell

import "testing"

func TestANameThatASpreadsheetActsOnGetsAnApostrophe(t *testing.T) {
	for name, want := range map[string]string{
		"=a": "'=a", "+a": "'+a", "-a": "'-a", "@a": "'@a", `"a`: `'"a`, "-": "'-",
		"a-b": "a-b", "'a": "'a", "": "",
	} {
		if got := Text(name); got != want || Name(got) != name {
			t.Errorf("%q is written as %q, want %q, and read back as %q", name, got, want, Name(got))
		}
	}
}
