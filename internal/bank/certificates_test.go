package bank_test

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/pki"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/process/newfile"
	"trigate/internal/wire"
)

const oneDay = 24 * time.Hour

// years is a bank whose certificates go by a clock that a test can move.
type years struct {
	*site
	rig   *banktest.Rig
	ahead *atomic.Int64
}

func startYears(t *testing.T, rig *banktest.Rig) years {
	rig.Stop()
	y := years{rig: rig, ahead: new(atomic.Int64)}
	y.site = newSite(t, rig.Settings, bank.Options{Now: rig.Clock.Now, CertificateNow: func() time.Time { return time.Now().Add(time.Duration(y.ahead.Load())) }})
	return y
}

func (y years) goTo(days time.Duration) { y.ahead.Store(int64(days * oneDay)) }

// status makes a request on a new connection, as a client whose clock agrees and that trusts the bank's CAs. It is 0 if TLS fails.
func (y years) status(route wire.Route, change func(*tls.Config)) int {
	cas, err := y.Settings.Files.PKI().Bundle()
	must(y.t, err)
	config := &tls.Config{RootCAs: cas.Pool(), Time: y.options.CertificateNow}
	change(config)
	method, path, _ := strings.Cut(string(route), " ")
	request, err := http.NewRequestWithContext(y.t.Context(), method, y.URL+path, strings.NewReader("{}"))
	must(y.t, err)
	request.Header.Set("Content-Type", "application/json")
	response, err := (&http.Transport{TLSClientConfig: config, DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return 0
	}
	must(y.t, response.Body.Close())
	return response.StatusCode
}

func (y years) wantReady(want bool) {
	y.t.Helper()
	careful := y.status(wire.GetReady, func(*tls.Config) {})
	// A load balancer's check seldom verifies the certificate.
	careless := y.status(wire.GetReady, func(c *tls.Config) { c.InsecureSkipVerify = true })
	if (careful == http.StatusOK) != want || (careless == http.StatusOK) != want || careless == 0 {
		y.t.Errorf("/readyz gave %d, and %d unverified; want ready to be %t", careful, careless, want)
	}
}

var expiryLine = regexp.MustCompile(`level=(\w+) msg="a certificate .*" kind=(\w+)`)

// wantWarnings checks what the log says today, as in "WARN server".
func (y years) wantWarnings(want ...string) {
	y.t.Helper()
	before := len(contentOf(y.t, y.logFile))
	y.Monitor.WarnOfExpiry(y.t.Context())
	var got []string
	for _, line := range expiryLine.FindAllStringSubmatch(contentOf(y.t, y.logFile)[before:], -1) {
		got = append(got, line[1]+" "+line[2])
	}
	if !slices.Equal(got, want) {
		y.t.Errorf("the log has %q, want %q", got, want)
	}
}

func TestTheServersCertificateLastsTwentyFiveYearsWithoutARestart(t *testing.T) {
	t.Parallel()
	y, ctx := startYears(t, banktest.Start(t)), t.Context()
	renew := func() {
		t.Helper()
		_, err := y.Fleet.RenewServer(ctx, nil)
		must(t, err)
		y.wantReady(true)
	}
	const life = 5 * 365
	y.goTo(life - 91)
	y.wantWarnings()
	y.goTo(life - 89)
	y.wantWarnings("WARN server")
	y.wantReady(true)
	y.goTo(life + 1)
	y.wantWarnings("ERROR server")
	y.wantReady(false)
	renew()
	y.wantWarnings()

	y.goTo(4*life - 364)
	renew()
	y.wantWarnings("WARN ca")
	y.goTo(4*life + 1)
	y.wantWarnings("ERROR ca", "ERROR server")
	y.wantReady(false)
	_, err := y.Fleet.RenewServer(ctx, nil)
	wantError(t, err, "the CA expired")
	_, err = y.Fleet.RotateCA(ctx)
	must(t, err)
	must(t, y.Fleet.RetireCA(ctx, false))
	y.goTo(5*life - 100)
	y.wantReady(true)
	y.wantWarnings()
}

func TestARenewalThatGoesWrongLeavesTheBankServing(t *testing.T) {
	t.Parallel()
	y := startYears(t, banktest.Start(t))
	files, before := y.Settings.Files, contentOf(t, y.Settings.Files.Certificate)
	for host, want := range map[string]string{"elsewhere.example": "kiosks are sent to 127.0.0.1", "https://bank": "not a host name"} {
		_, err := y.Fleet.RenewServer(t.Context(), []string{host})
		wantError(t, err, want)
	}
	if contentOf(t, files.Certificate) != before {
		t.Error("a refused renewal changed the certificate")
	}

	// A crash leaves both keys in the file, beside either certificate.
	oldKey := read(t, files.CertificateKey)
	_, err := y.Fleet.RenewServer(t.Context(), nil)
	must(t, err)
	must(t, newfile.Replace(files.CertificateKey, append(oldKey, read(t, files.CertificateKey)...)))
	for _, certificate := range []string{contentOf(t, files.Certificate), before} {
		must(t, newfile.Replace(files.Certificate, []byte(certificate)))
		_, err := pki.NewServer(files.PKI()).Current()
		must(t, err)
	}

	must(t, newfile.Replace(files.Certificate, []byte(before[:100])))
	y.wantReady(true)
	_, err = y.Monitor.OwnCertificates()
	wantError(t, err, "cannot load the bank's certificate")
	_, err = y.Fleet.RenewServer(t.Context(), nil)
	wantError(t, err, "--host")
	_, err = y.Fleet.RenewServer(t.Context(), []string{"127.0.0.1"})
	must(t, err)
}

func TestAChannelsCertificateIsRenewedWithoutAGap(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t)
	first := filepath.Dir(rig.Channel("mobile").Files.Key)
	y := startYears(t, rig)
	wantAdmitted := func(dir string, want bool) {
		t.Helper()
		pair, err := tls.LoadX509KeyPair(filepath.Join(dir, "channel.pem"), filepath.Join(dir, "channel-key.pem"))
		must(t, err)
		// An empty request is invalid, which only a channel is told.
		if got := y.status(wire.PostAssess, func(c *tls.Config) { c.Certificates = []tls.Certificate{pair} }); (got == http.StatusBadRequest) != want {
			t.Errorf("status %d, want admitted to be %t", got, want)
		}
	}
	renew := func() string {
		dir := t.TempDir()
		must(t, y.Fleet.RenewChannel(t.Context(), "mobile", dir))
		return dir
	}
	y.goTo(5*365 - 60)
	_, err := y.Fleet.RenewServer(t.Context(), nil)
	must(t, err)
	mislaid, second := renew(), renew()
	rig.Clock.Advance(2 * fleet.ChannelOverlap)
	y.wantWarnings("WARN channel") // until it uses the new one
	wantAdmitted(mislaid, false)
	for _, dir := range []string{first, second, first} {
		wantAdmitted(dir, true)
	}
	y.wantWarnings()
	rig.Clock.Advance(fleet.ChannelOverlap)
	wantAdmitted(first, false)

	// A revocation ends all three of its keys for good.
	third := renew()
	wantAdmitted(third, true)
	fourth := renew()
	must(t, y.Fleet.RevokeChannel(t.Context(), "mobile"))
	wantError(t, y.Fleet.RenewChannel(t.Context(), "mobile", t.TempDir()), "no channel in use")
	must(t, y.Fleet.AddChannel(t.Context(), "mobile", t.TempDir()))
	for _, dir := range []string{second, third, fourth} {
		wantAdmitted(dir, false)
	}
}

func TestTheCARollsOverAtTwoInstancesWhileTheFleetWorks(t *testing.T) {
	t.Parallel()
	rig, ctx := banktest.Start(t), t.Context()
	// The released kiosk is played by one that never calls FollowCA.
	current, released, lost, channel := rig.Kiosk(), rig.Kiosk(), rig.Kiosk(), rig.Channel("mobile")
	rig.Stop()
	a := newSite(t, rig.Settings, bank.Options{Now: rig.Clock.Now})
	b := newSite(t, rig.Settings, bank.Options{Now: rig.Clock.Now})
	wantServed := func(want bool, kiosks ...*banktest.Kiosk) {
		t.Helper()
		for _, kiosk := range kiosks {
			for _, at := range []*site{a, b} {
				if _, err := bankclient.Call[wire.Bank](ctx, at.kiosk(kiosk).Client, wire.GetBank, "", bankclient.None{}); (err == nil) != want {
					t.Fatalf("%s: %v, want served to be %t", kiosk.Name, err, want)
				}
			}
		}
	}
	wantStragglers := func(want ...string) {
		t.Helper()
		refusal, _ := errors.AsType[fleet.StragglersError](a.Fleet.RetireCA(ctx, false))
		var got []string
		for _, s := range refusal.Stragglers {
			got = append(got, fmt.Sprint(s.Name, " ", s.LacksCA, s.LacksCertificate))
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
	follow := func(want bool) {
		t.Helper()
		if changed, err := b.kiosk(current).FollowCA(ctx); changed != want || err != nil {
			t.Fatalf("got %t, %v", changed, err)
		}
	}

	follow(false)
	_, err := a.Fleet.RotateCA(ctx)
	wantError(t, err, "these instances lack it")
	wantError(t, a.Fleet.RetireCA(ctx, true), "not in use yet")
	copyFile(t, a.Settings.Files.CAKey, b.Settings.Files.CAKey)
	copyFile(t, a.Settings.Files.CA, b.Settings.Files.CA)
	for range 2 {
		_, err = a.Fleet.RotateCA(ctx)
		must(t, err)
	}
	wantServed(true, current, released, lost)
	wantStragglers("mobile true true", "sample kiosk 1 true true", "sample kiosk 2 true true", "sample kiosk 3 true true")

	follow(true)
	follow(false)
	_, err = b.kiosk(released).RenewIfDue(ctx, time.Now().Add(31*oneDay))
	must(t, err)
	wantServed(true, current, released, lost)
	renewed := t.TempDir()
	must(t, a.Fleet.RenewChannel(ctx, "mobile", renewed))
	for _, path := range []string{channel.Files.CA, channel.Files.Certificate, channel.Files.Key} {
		copyFile(t, filepath.Join(renewed, filepath.Base(path)), path)
	}
	wantCause(t, problem(tryAssess(t, b.kiosk(channel), wire.RiskRequest{})), wire.BadRequest)
	invitation, err := a.Fleet.InviteKiosk(ctx, "joiner", fleet.Site{})
	must(t, err)
	joiner := &banktest.Kiosk{Files: emptyKiosk(t, rig)}
	_, err = bankclient.Join(ctx, invitation, joiner.Files)
	must(t, err)
	wantStragglers("joiner true true", "sample kiosk 2 true false", "sample kiosk 3 true true")

	_, err = a.kiosk(joiner).FollowCA(ctx)
	must(t, err)
	copyFile(t, a.Settings.Files.CA, released.Files.CA)
	must(t, a.Fleet.ConfirmCA(ctx, released.Name))
	wantStragglers("sample kiosk 3 true true")
	wantError(t, a.Fleet.RetireCA(ctx, true), "run this command there")
	wantServed(true, current, released, joiner)
	must(t, b.Fleet.RetireCA(ctx, true))
	must(t, a.Fleet.RetireCA(ctx, true))
	follow(true)
	wantServed(true, current, released, joiner)
	wantServed(false, lost)
	for _, path := range []string{a.Settings.Files.CAKey, b.Settings.Files.CA, current.Files.CA} {
		if count := strings.Count(contentOf(t, path), "BEGIN"); count != 1 {
			t.Errorf("%s holds %d", path, count)
		}
	}

	// An instance that missed the roll-over says so.
	stale := a.Settings
	stale.Files = rig.Settings.Files
	missed, err := bank.Open(ctx, stale, bank.Options{})
	must(t, err)
	wantError(t, missed.Monitor.CheckServer(ctx), "lacks the bank's new CA")
	must(t, missed.Close())
}
