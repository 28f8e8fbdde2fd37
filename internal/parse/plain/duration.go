package plain

import (
	"fmt"
	"time"
)

var durationUnits = []struct {
	length time.Duration
	name   string
}{{24 * time.Hour, "day"}, {time.Hour, "hour"}, {time.Minute, "minute"}, {time.Second, "second"}}

// Duration writes a length of time in words, with its two largest units at most, as in "3 days 4 hours". It rounds down.
func Duration(d time.Duration) string {
	for i, unit := range durationUnits {
		if d < unit.length {
			continue
		}
		text := counted(d/unit.length, unit.name)
		if rest := d % unit.length; i+1 < len(durationUnits) && rest >= durationUnits[i+1].length {
			text += " " + counted(rest/durationUnits[i+1].length, durationUnits[i+1].name)
		}
		return text
	}
	return counted(max(d, 0)/time.Millisecond, "millisecond")
}

func counted(count time.Duration, unit string) string {
	if count == 1 {
		return "1 " + unit
	}
	return fmt.Sprintf("%d %ss", count, unit)
}
