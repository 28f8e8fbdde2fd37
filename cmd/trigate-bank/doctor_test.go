package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/bank/message"
	"trigate/internal/bank/pki"
)

// runDoctor returns what doctor prints for a rig's bank, after the settings file has been edited with pairs of old and new text.
func runDoctor(t *testing.T, rig *banktest.Rig, edits ...string) (out string, passed bool) {
	t.Helper()
	dir := filepath.Dir(rig.Settings.Files.Key)
	text, err := os.ReadFile(filepath.Join(dir, config.FileName))
	check(t, err)
	edited := filepath.Join(dir, "edited.toml")
	check(t, os.WriteFile(edited, []byte(strings.NewReplacer(edits...).Replace(string(text))), 0o600))
	command := exec.CommandContext(t.Context(), "trigate-bank", "doctor", "--config", edited)
	command.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	printed, err := command.Output()
	return strings.Join(strings.Fields(string(printed)), " "), err == nil
}

func TestDoctorTriesTheServicesAndSendsNothing(t *testing.T) {
	t.Parallel()
	rig, services := banktest.Start(t), banktest.StartServices(t)
	rig.Stop()
	s := services.Settings
	mail := func(passwordFile string) []string {
		return []string{"\n[notify]\n", fmt.Sprintf("\n[notify]\nca = %q\n", s.CA), "\n[notify.mail]\n",
			fmt.Sprintf("\n[notify.mail]\nhost = %q\nport = %d\nfrom = %q\nusername = %q\npassword_file = %q\n", s.Mail.Host, s.Mail.Port, s.Mail.From, s.Mail.Username, passwordFile)}
	}
	if out, passed := runDoctor(t, rig, mail(s.Mail.PasswordFile)...); !passed || !strings.Contains(out, "ok mail") || services.Unread(message.Mail) != 0 {
		t.Errorf("got %s", out)
	}
	if out, passed := runDoctor(t, rig, mail(s.Twilio.TokenFile+"-missing")...); passed || !strings.Contains(out, "FAIL notify") || !strings.Contains(out, "skip database") {
		t.Errorf("got %s", out)
	}

	rig.Update(func(db database.Tx) error { return db.NoteSwapImport(time.Now().Add(-48*time.Hour), time.Unix(0, 0)) })
	if out, passed := runDoctor(t, rig); passed || !strings.Contains(out, "FAIL sim-swap the feed is out of date") {
		t.Errorf("got %s", out)
	}
}

func TestDoctorWarnsOfACertificateAndThenFailsIt(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t)
	rig.Stop()
	files := rig.Settings.Files.PKI()
	cas, err := files.Bundle()
	check(t, err)
	for left, want := range map[time.Duration]string{time.Hour: `warn certificates server "server.pem" expires on`, -time.Hour: `FAIL certificates server "server.pem" expired on`} {
		ca, err := files.Signer(cas[0], time.Now().Add(left-pki.LongLife))
		check(t, err)
		server, err := ca.IssueServer("sample", []string{"127.0.0.1"})
		check(t, err)
		check(t, files.ReplaceServer(server))
		if out, passed := runDoctor(t, rig); passed != (left > 0) || !strings.Contains(out, want) || !strings.Contains(out, "run trigate-bank certificate renew") {
			t.Errorf("got %s", out)
		}
	}
}
