package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"trigate/internal/bank"
	"trigate/internal/bank/bankkey"
	"trigate/internal/bank/config"
	"trigate/internal/bank/geoip"
	"trigate/internal/parse/plain"
)

type doctorCommand struct{ BankFlag }

func (doctorCommand) Help() string {
	return "Checks the settings, database, keys, certificates, core and outside services, and exits 1 if any fails. " +
		"It sends no message to a customer or to the core, and can run while the bank is serving.\n\nExample: trigate-bank doctor"
}

// level is how a check came out. Only levelFail changes the exit status.
type level string

const (
	levelOK   level = "ok"
	levelWarn level = "warn"
	levelFail level = "FAIL"
	levelNone level = "none"
	levelSkip level = "skip"
)

// checkup is one run of the checks. It prints each finding as it is made.
type checkup struct {
	settings config.Settings
	// bank is nil if it cannot be opened.
	bank   *bank.Bank
	failed []string
}

func (c doctorCommand) Run(ctx context.Context) error {
	var up checkup
	var err error
	if up.settings, err = c.load(); err != nil {
		up.report(levelFail, "settings", "%v", err)
		return errors.New("mend the settings first, as every other check needs them")
	}
	up.checkSettings()
	if up.bank, err = bank.Open(ctx, up.settings, bank.Options{}); err != nil {
		up.report(levelFail, "start", "%v", err)
	} else {
		defer up.bank.Close()
	}
	for _, check := range []func(context.Context){
		up.checkDatabase, up.checkKeys, up.checkAnchor, up.checkCertificates, up.checkPages, up.checkCore, up.checkMessages, up.checkSIMSwap,
	} {
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		check(ctx)
	}
	if len(up.failed) > 0 {
		return fmt.Errorf("these need mending: %s", strings.Join(slices.Compact(up.failed), ", "))
	}
	return nil
}

func (up *checkup) report(found level, check, format string, args ...any) {
	lead := fmt.Sprintf("%-4s  %-12s  ", found, check)
	fmt.Println(lead + strings.ReplaceAll(plain.Lines(fmt.Sprintf(format, args...)), "\n", "\n"+strings.Repeat(" ", len(lead))))
	if found == levelFail {
		up.failed = append(up.failed, check)
	}
}

// judge reports a failure if there is an error, and otherwise what was found to work.
func (up *checkup) judge(check string, err error, works string) {
	if err != nil {
		up.report(levelFail, check, "%v", err)
		return
	}
	up.report(levelOK, check, "%s", works)
}

// needsBank reports a check as skipped if the bank could not be opened.
func (up *checkup) needsBank(check string) (isOpen bool) {
	if up.bank == nil {
		up.report(levelSkip, check, "mend what keeps the bank from starting first")
	}
	return up.bank != nil
}

func (up *checkup) checkSettings() {
	s := up.settings
	up.report(levelOK, "settings", "every key and value is valid")
	if s.Face.Moves == 0 {
		up.report(levelWarn, "settings", "the face check asks for no head turns, so a photo of the customer passes; set face.moves to %d", config.Defaults().Face.Moves)
	}
	for _, warning := range s.Notify.Warnings() {
		up.report(levelWarn, "settings", "%s", warning)
	}
	if s.Risk.GeoIP == "" {
		return
	}
	places, err := geoip.Open(s.Risk.GeoIP)
	if err != nil {
		up.report(levelFail, "settings", "risk.geoip: %v", err)
		return
	}
	places.Close()
}

func (up *checkup) checkDatabase(ctx context.Context) {
	if up.needsBank("database") {
		up.judge("database", up.bank.DB.Ping(ctx), "it commits a write")
	}
}

func (up *checkup) checkKeys(context.Context) {
	files := up.settings.Files
	for _, path := range []string{files.Key, files.FaceKeys, files.CAKey, files.CertificateKey} {
		const byOthers = 0o006
		if info, err := os.Stat(path); err == nil && info.Mode()&byOthers != 0 {
			up.report(levelWarn, "keys", "%s is open to every user who can reach its folder; run chmod 600 on it", path)
		}
	}
	if !up.needsBank("keys") {
		return
	}
	up.report(levelOK, "keys", "the bank's key and the face keys are the database's own")
	for _, key := range up.bank.Keys.States() {
		switch key.State {
		case bankkey.Prepared:
			up.report(levelWarn, "keys", "the key %s is newer than the one in use, after an unfinished rotation or a restore; run trigate-bank key rotate", key.ID)
		case bankkey.Old:
			up.report(levelWarn, "keys", "the old key %s is still accepted; see trigate-bank key status, and then run key retire", key.ID)
		case bankkey.InUse, bankkey.Retired:
		}
	}
}

func (up *checkup) checkAnchor(ctx context.Context) {
	if !up.needsBank("audit") {
		return
	}
	anchored, err := up.bank.Audit.Anchor().Read(ctx)
	if err == nil {
		if _, _, err = up.bank.DB.FollowAudit(ctx, anchored); err != nil {
			err = fmt.Errorf("%w; run trigate-bank audit verify", err)
		}
	}
	up.judge("audit", err, "the log continues from its anchor; only trigate-bank audit verify checks all of it")
}
