package bank_test

import (
	"crypto/tls"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/process/settings"
	"trigate/internal/wire"
)

func TestAFaultInThePagesCertificateSparesTheKiosks(t *testing.T) {
	dir := t.TempDir()
	rig, v := start(t, banktest.WithPages, func(s *config.Settings) {
		s.Web.URL, s.Web.Certificate, s.Web.CertificateKey = "https://localhost:0", filepath.Join(dir, "web.pem"), filepath.Join(dir, "web-key.pem")
	})
	v.Reach(wire.StepPaid, sum)
	const fault = "cannot load the pages' certificate"
	if !strings.Contains(rig.Log(), fault) {
		t.Error("the fault was not logged at the start")
	}

	trust, err := settings.Trusted(rig.Settings.Files.CA)
	must(t, err)
	trust.ServerName = "localhost"
	handshake := func() error {
		conn, err := tls.Dial("tcp", strings.Replace(rig.Pages(), "https://localhost", "127.0.0.1", 1), trust)
		if err != nil {
			return err
		}
		return conn.Close()
	}
	if handshake() == nil || strings.Count(rig.Log(), fault) != 1 {
		t.Errorf("with no certificate, the pages were served or the fault was logged again:\n%s", rig.Log())
	}

	must(t, os.Symlink(rig.Settings.Files.Certificate, rig.Settings.Web.Certificate))
	must(t, os.Symlink(rig.Settings.Files.CertificateKey, rig.Settings.Web.CertificateKey))
	must(t, handshake())

	must(t, os.Remove(rig.Settings.Web.CertificateKey))
	must(t, handshake())
	if strings.Count(rig.Log(), fault) != 2 {
		t.Error("a renewal that went wrong was not logged")
	}
}
