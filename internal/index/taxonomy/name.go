package taxonomy

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// AsSeen gives texts that look the same one spelling: plain spaces, composed
// accents and nothing invisible. It keeps tabs, line feeds and invalid UTF-8, which
// no lineage may have.
func AsSeen(text string) string {
	const brailleBlank = '\u2800'
	if !utf8.ValidString(text) {
		return text
	}
	return norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case r < utf8.RuneSelf:
			return r
		case unicode.IsSpace(r) || r == brailleBlank:
			return ' '
		case unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point):
			return -1
		}
		return r
	}, text))
}

// Tidy returns a name without padding, repeated spaces, or the quotes that RDP puts
// around unofficial names.
func Tidy(name string) string {
	if strings.HasPrefix(strings.TrimSpace(name), `"`) {
		name = strings.ReplaceAll(name, `"`, "")
	}
	for strings.Contains(name, "  ") {
		name = strings.ReplaceAll(name, "  ", " ")
	}
	return strings.TrimSpace(name)
}
