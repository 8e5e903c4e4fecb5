package taxonomy

import "strconv"

// virusesID has the rank "acellular root" in recent NCBI dumps, but the tools
// that read Kraken reports expect it beside the domains.
const virusesID = 10239

var rankLetters = map[string]string{
	"domain": "D", "superkingdom": "D", "kingdom": "K", "phylum": "P", "class": "C",
	"order": "O", "family": "F", "genus": "G", "species": "S",
}

// RankCodes returns the Kraken report code of every node. A rank without a
// letter takes its nearest lettered ancestor's, and its distance from it: "S1".
func (t *Tree) RankCodes() []string {
	codes := make([]string, len(t.Nodes))
	distances := make([]int, len(t.Nodes))
	for i, n := range t.Nodes {
		switch letter := rankLetters[n.Rank]; {
		case i == 0:
			codes[i] = "R"
		case n.ID == virusesID && !n.Local && n.Name == "Viruses":
			codes[i] = "D"
		case letter != "":
			codes[i] = letter
		default:
			distances[i] = distances[n.Parent] + 1
			codes[i] = codes[n.Parent][:1] + strconv.Itoa(distances[i])
		}
	}
	return codes
}
