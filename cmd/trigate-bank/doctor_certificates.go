package main

import (
	"context"
	"crypto/tls"
	"fmt"
	"time"

	"trigate/internal/bank/monitor"
)

func (up *checkup) checkCertificates(ctx context.Context) {
	const check = "certificates"
	if !up.needsBank(check) {
		return
	}
	up.judge(check, up.serverFault(ctx), "the server's fits its key, its CA and the bank's url, and the CA can issue others")
	list, err := up.bank.Monitor.Certificates(ctx)
	if _, serverErr := up.bank.Monitor.Server.Current(); err != nil && serverErr == nil { // the server's is reported above
		up.report(levelFail, check, "%v", err)
	}
	now := time.Now()
	for _, c := range list {
		date := c.Expires.In(up.bank.Zone).Format(time.DateOnly)
		switch {
		case now.After(c.Expires): // a kiosk that is put away is no fault of the bank
			up.report(either(c.Kind == monitor.Kiosk, levelWarn, levelFail), check, "%s %q expired on %s; %s", c.Kind, c.Name, date, c.Fix())
		case now.After(c.Due):
			up.report(levelWarn, check, "%s %q expires on %s; %s", c.Kind, c.Name, date, c.Fix())
		}
	}
	if cas, err := up.bank.Monitor.CAs(up.bank.DB.Read(ctx)); err == nil && len(cas.Trusted) > 1 {
		up.report(levelWarn, check, "a roll-over of the CA is unfinished; see trigate-bank ca status")
	}
}

// serverFault returns what would keep a kiosk from connecting, joining or renewing.
func (up *checkup) serverFault(ctx context.Context) error {
	b := up.bank
	if err := b.Monitor.CheckServer(ctx); err != nil {
		return err
	}
	served, err := b.Monitor.Server.Current()
	if err != nil {
		return err
	}
	if err := b.Fleet.CheckHost(served.Leaf); err != nil {
		return err
	}
	cas, err := b.Monitor.CAs(b.DB.Read(ctx))
	if err != nil {
		return err
	}
	_, err = b.Settings.Files.PKI().Signer(cas.Issuing, time.Now())
	return err
}

func (up *checkup) checkPages(context.Context) {
	const check = "pages"
	site := up.settings.Web
	switch {
	case !site.On():
		up.report(levelNone, check, "the dashboard and the phone's page are off; web.listen turns them on")
	case !site.Secure():
		up.report(levelOK, check, "they are served in plain HTTP, at %s", site.Origin())
	default:
		pair, err := tls.LoadX509KeyPair(site.Certificate, site.CertificateKey)
		if err == nil {
			err = pair.Leaf.VerifyHostname(site.Domain())
		}
		if err != nil {
			err = fmt.Errorf("%w; check web.certificate, web.certificate_key and web.url", err)
		}
		up.judge(check, err, "their certificate fits its key and "+site.Domain())
	}
}
