package main

import (
	"context"
	"fmt"
	"strings"

	"trigate/internal/kiosk/doctor"
	"trigate/internal/kiosk/station"
	"trigate/internal/parse/plain"
	"trigate/internal/process/settings"
	"trigate/internal/wire"
)

type doctorCommand struct{ ConfigFlag }

func (doctorCommand) Help() string {
	return "Checks the settings, certificates, store, models, camera, modem, bank and clock, and exits 1 if any fails. A warning does not count. " +
		"It mends nothing, and can run while the kiosk is in service.\n\nExample: sudo -u trigate trigate doctor"
}

var conditionLabels = map[wire.Condition]string{wire.Working: "ok", station.Warning: "warn", wire.Failing: "FAIL", wire.Untried: "skip", wire.Absent: "none"}

func (c doctorCommand) Run(ctx context.Context) error {
	path, err := settings.Kiosk.Find(c.Config)
	if err != nil {
		return err
	}
	var failed []string
	for name, found := range doctor.Checks(ctx, path) {
		lead := fmt.Sprintf("%-4s  %-12s  ", conditionLabels[found.Condition], name)
		indent := strings.Repeat(" ", len(lead))
		fmt.Println(lead + strings.ReplaceAll(plain.Lines(found.Detail), "\n", "\n"+indent))
		if found.Condition == wire.Failing {
			failed = append(failed, name)
		}
	}
	if len(failed) > 0 {
		return fmt.Errorf("these need mending: %s", strings.Join(failed, ", "))
	}
	return ctx.Err()
}
