package main

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"trigate/internal/bank/config"
	"trigate/internal/bank/corebank"
	"trigate/internal/bank/notify"
	"trigate/internal/bank/simswap"
)

func (up *checkup) checkCore(ctx context.Context) {
	const check = "core"
	if !up.settings.HasCore() {
		up.report(levelNone, check, "accounts are in the embedded ledger; core.address connects a core")
		return
	}
	up.judge(check, coreFault(ctx, up.settings), "the host takes a connection; only trigate-bank core check signs on")
	if up.bank == nil {
		return
	}
	if due, err := up.bank.Accounts.NeedsAdoption(up.bank.DB.Read(ctx)); err == nil && due { // checkDatabase reports an error
		up.report(levelFail, check, "the embedded ledger's customers have not been checked against the core; run trigate-bank core adopt")
	}
}

func coreFault(ctx context.Context, s config.Settings) error {
	dialect, err := corebank.LoadDialect(s.Core.Dialect)
	if err != nil {
		return fmt.Errorf("core.dialect: %w", err)
	}
	if err := checkCurrency(dialect.Currency(), s); err != nil {
		return err
	}
	err = corebank.Reach(ctx, s.Core)
	switch {
	case err == nil:
		return nil
	case strings.HasPrefix(err.Error(), "core."): // it names the setting
		return err
	}
	return fmt.Errorf("%w; %s", err, linkFix(ctx, s.Core, err))
}

func (up *checkup) checkMessages(ctx context.Context) {
	s := up.settings.Notify
	if !s.HasGateway() {
		up.report(levelNone, "gateway", "every SMS goes by a kiosk's modem; [notify.gateway] or [notify.twilio] sets up a gateway")
	}
	findings, err := notify.Probe(ctx, s)
	if err != nil {
		up.report(levelFail, "notify", "%v", err)
		return
	}
	for _, found := range findings {
		if found.Err != nil {
			found.Err = fmt.Errorf("%w; check [%s] in the settings, and that this machine may reach the service", found.Err, found.Table)
		}
		up.judge(strings.TrimPrefix(found.Table, "notify."), found.Err, found.Checked)
	}
	if !slices.ContainsFunc(findings, func(found notify.Finding) bool { return found.Table == "notify.mail" }) {
		up.report(levelNone, "mail", "no mail is sent; [notify.mail] sets it up")
	}
}

func (up *checkup) checkSIMSwap(ctx context.Context) {
	const check = "sim-swap"
	risk := up.settings.Risk
	carrier, err := simswap.Open(risk.SIMSwap)
	switch {
	case err != nil:
		up.report(levelFail, check, "%v", err)
	case carrier != nil:
		defer carrier.Close()
		checked, err := carrier.Probe(ctx)
		if err != nil {
			err = fmt.Errorf("%w; check [risk.sim_swap] in the settings", err)
		}
		up.judge(check, err, checked)
	}
	if up.bank == nil {
		return
	}
	imported, err := up.bank.DB.Read(ctx).SwapFeedImported()
	when := imported.In(up.bank.Zone).Format(time.DateTime)
	switch {
	case err != nil:
		up.report(levelFail, check, "%v", err)
	case imported.IsZero() && risk.SIMSwap.URL == "":
		up.report(levelNone, check, "no SIM swap is noticed; set up [risk.sim_swap], or run trigate-bank sim-swap import each day")
	case imported.IsZero():
	case time.Since(imported) > risk.FeedLife.Duration:
		// Without a carrier to ask, every transfer is scored as if the check had failed.
		up.report(either(risk.SIMSwap.URL == "", levelFail, levelWarn), check, "the feed is out of date, as it was last imported at %s; run trigate-bank sim-swap import", when)
	default:
		up.report(levelOK, check, "the feed was imported at %s", when)
	}
}
