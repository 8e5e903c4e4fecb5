package compile

import (
	"math"
	"strings"
	"testing"

	"github.com/dawgma/dawgma/internal/store/dagwalk"
)

func TestHeadedNodesStayWithinAnInt32(t *testing.T) {
	const most = dagwalk.MaxVertices / 2
	if err := checkHeaded(most); err != nil {
		t.Errorf("the most nodes gave %v", err)
	}
	for _, nodes := range []int{most + 1, math.MaxInt32, math.MaxUint32} {
		if err := checkHeaded(nodes); err == nil || !strings.Contains(err.Error(), "shards") {
			t.Errorf("%d nodes gave %v", nodes, err)
		}
	}
}
