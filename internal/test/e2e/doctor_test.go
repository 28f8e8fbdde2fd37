package e2e

import (
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"trigate/firmware-sim/head"
	"trigate/firmware-sim/modem"
)

// newPatient is a kiosk that has joined and has a camera, but has no modem and has never run.
func (b *branch) newPatient(settings ...string) *kiosk {
	k := &kiosk{branch: b}
	k.settings, k.line = b.register(settings...)
	check(b.t, os.Mkdir(k.path("camera"), 0o700))
	check(b.t, writeFrame(k.path("camera/1.png"), head.New(1), head.Pose{}))
	return k
}

var doctorsLine = regexp.MustCompile(`(?m)^(FAIL|skip|none) +(\w+)`)

// wantDiagnosis takes the checks that are neither ok nor a warning, as "FAIL store, skip bank". The settings are found in the current folder.
func (k *kiosk) wantDiagnosis(want string, phrases ...string) {
	t := k.branch.t
	t.Helper()
	command := program(t, "trigate", "doctor")
	command.Dir = k.path(".")
	out, err := command.Output()
	var got []string
	for _, match := range doctorsLine.FindAllStringSubmatch(string(out), -1) {
		got = append(got, match[1]+" "+match[2])
	}
	if strings.Join(got, ", ") != want || (err != nil) != strings.Contains(want, "FAIL") {
		t.Fatalf("want %q, but it ended with %v after:\n%s", want, err, out)
	}
	wantOutput(t, oneLine(string(out)), phrases...)
}

func (k *kiosk) files() map[string]string {
	paths, err := filepath.Glob(k.path("*.*"))
	check(k.branch.t, err)
	files := map[string]string{}
	for _, path := range paths {
		if filepath.Ext(path) != ".sock" {
			files[path] = readFile(k.branch.t, path)
		}
	}
	return files
}

func TestDoctorChangesNothingAndWorksBesideTheKiosk(t *testing.T) {
	t.Parallel()
	k := newBranch(t).newPatient()
	k.plugModemIn()
	unchanged := func(phrases ...string) {
		t.Helper()
		before := k.files()
		k.wantDiagnosis("", phrases...)
		if !maps.Equal(before, k.files()) {
			t.Error("a file was made or changed")
		}
	}
	unchanged("the kiosk makes it at its first start", "warn bank", "no head turns", "warn camera", "set camera.source to a webcam", "ok modem", "within a minute of the bank's")
	k.start()
	k.reachSignIn()
	k.wantDiagnosis("", "ok store sound")
	k.stop()
	unchanged("ok store sound")
}

func TestDoctorNamesEveryFix(t *testing.T) {
	t.Parallel()
	b := newBranch(t)
	k := b.newPatient(`face.models = "."`)
	check(t, os.Remove(k.path("camera/1.png")))
	check(t, os.WriteFile(k.path("kiosk.db"), []byte("not a store"), 0o600))
	k.line.goDown()
	const own = "FAIL store, FAIL models, FAIL camera, FAIL modem"
	k.wantDiagnosis(own+", FAIL bank, skip clock", "trigate store restore", "reinstall trigate", "plug it in", "check the network")

	k.line.comeBack()
	b.staff("kiosk", "revoke", k.name())
	k.wantDiagnosis(own+", FAIL bank", "must be invited and join again")

	check(t, os.Remove(k.path("kiosk-key.pem")))
	k.wantDiagnosis("FAIL certificates, "+own+", skip bank, skip clock", "run trigate join")

	writeSettings(t, k.settings, []string{`bank.url = "` + k.line.url + `"`, `modem.baud = 12`, `face.matcher = "best"`, `modem.pin = "12x"`})
	k.wantDiagnosis("FAIL settings, skip certificates, skip store, skip models, skip camera, skip modem, skip bank, skip clock",
		"line 3: modem.baud", "line 4: face.matcher", "line 5: modem.pin")
}

func TestDoctorLeavesTheSIMsPINToTheKiosk(t *testing.T) {
	t.Parallel()
	k := newBranch(t).newPatient(`modem.pin = "9999"`)
	sim, err := modem.Start(modem.Config{Link: k.path("modem"), PIN: "1234"})
	check(t, err)
	defer sim.Close()
	k.wantDiagnosis("skip modem", "only the kiosk enters")
}

func TestDoctorWantsAWayToSendCodes(t *testing.T) {
	t.Parallel()
	k := newBranch(t).newPatient()
	writeSettings(t, k.settings, []string{`bank.url = "` + k.line.url + `"`, `modem.port = ""`, `camera.source = "camera"`})
	k.wantDiagnosis("none modem, FAIL bank", "no code can be sent")
}

func TestDoctorComparesClocks(t *testing.T) {
	t.Parallel()
	b := newBranch(t)
	k := b.newPatient()
	k.plugModemIn()
	bankAt := func(ahead time.Duration) {
		identity, err := tls.LoadX509KeyPair(b.path("bank", "server.pem"), b.path("bank", "server-key.pem"))
		check(t, err)
		server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Date", time.Now().Add(ahead).UTC().Format(http.TimeFormat))
			_, _ = io.WriteString(w, "{}")
		}))
		server.TLS = &tls.Config{Certificates: []tls.Certificate{identity}, MinVersion: tls.VersionTLS13}
		server.StartTLS()
		t.Cleanup(server.Close)
		writeSettings(t, k.settings, []string{fmt.Sprintf("bank.url = %q", server.URL), `modem.port = "modem"`, `camera.source = "camera"`})
	}
	bankAt(time.Hour)
	k.wantDiagnosis("FAIL clock", "behind the bank's", "timedatectl")
	bankAt(-time.Hour)
	k.wantDiagnosis("FAIL clock", "ahead of the bank's")

	bankAt(0)
	k.redate(time.Now().AddDate(0, 1, 0))
	k.wantDiagnosis("FAIL clock", "before kiosk.pem was made")
	k.redate(time.Now().AddDate(0, -2, 0))
	k.wantDiagnosis("FAIL certificates, FAIL bank, skip clock", "kiosk.pem expired on")
}

// redate has the bank's CA sign the kiosk's certificate again, to last a month.
func (k *kiosk) redate(from time.Time) {
	t := k.branch.t
	authority, err := tls.LoadX509KeyPair(k.branch.path("bank", "ca.pem"), k.branch.path("bank", "ca-key.pem"))
	check(t, err)
	own, err := tls.LoadX509KeyPair(k.path("kiosk.pem"), k.path("kiosk-key.pem"))
	check(t, err)
	own.Leaf.NotBefore, own.Leaf.NotAfter = from, from.AddDate(0, 1, 0)
	der, err := x509.CreateCertificate(rand.Reader, own.Leaf, authority.Leaf, own.Leaf.PublicKey, authority.PrivateKey)
	check(t, err)
	check(t, os.WriteFile(k.path("kiosk.pem"), pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), 0o600))
}
