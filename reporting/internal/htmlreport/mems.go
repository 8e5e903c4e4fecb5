package htmlreport

import (
	"cmp"
	"fmt"
)

func (sm *sample) readMEMs(s *scanner) error {
	const columns = 5
	if err := s.skipHeader(); err != nil {
		return err
	}
	sm.mems = &histogram{}
	return s.eachRow(columns, func(cells [][]byte) error {
		start, startErr := number("start", cells[1])
		end, endErr := number("end", cells[2])
		if err := cmp.Or(startErr, endErr); err != nil {
			return err
		}
		if end <= start {
			return fmt.Errorf("the match ends at %d, not after its start at %d", end, start)
		}
		sm.mems.add(end - start)
		return nil
	})
}
