package bank_test

import (
	"errors"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/process/newfile"
)

// site is one instance with files of its own, run as trigate-bank serve runs it. Its own Bank plays the command line.
type site struct {
	*bank.Bank
	t       *testing.T
	URL     string
	options bank.Options
	logFile string
	ended   chan error
}

// newSite copies the keys and certificates of a bank to a folder, and serves its database from there.
func newSite(t *testing.T, s config.Settings, o bank.Options) *site {
	t.Helper()
	dir, f := t.TempDir(), &s.Files
	for _, path := range []*string{&f.Key, &f.CA, &f.CAKey, &f.Certificate, &f.CertificateKey} {
		own := filepath.Join(dir, filepath.Base(*path))
		copyFile(t, *path, own)
		*path = own
	}
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	s.URL = "https://" + listener.Addr().String()
	log, err := os.Create(filepath.Join(dir, "log"))
	must(t, err)
	o.Log = slog.New(slog.NewTextHandler(log, nil))
	at := &site{t: t, URL: s.URL, options: o, logFile: log.Name(), ended: make(chan error, 1)}
	at.Bank, err = bank.Open(t.Context(), s, o)
	must(t, err)
	before := at.instances()
	go func() {
		at.ended <- bank.Run(t.Context(), s, o, listener)
		close(at.ended)
	}()
	t.Cleanup(func() { must(t, errors.Join(<-at.ended, at.Close(), log.Close())) })
	banktest.Eventually(t, "the instance's report", func() bool { return at.instances() > before })
	return at
}

func (s *site) instances() int {
	found, err := s.DB.Read(s.t.Context()).Instances(time.Time{})
	must(s.t, err)
	return len(found)
}

// follows makes a change, and waits until the instance has opened the bank again. It closes its connections as it does so.
func (s *site) follows(change func()) {
	starts := func() int { return strings.Count(string(read(s.t, s.logFile)), "msg=listening") }
	banktest.Eventually(s.t, "the instance listen", func() bool { return starts() > 0 })
	before := starts()
	change()
	banktest.Eventually(s.t, "the instance open the bank again", func() bool { return starts() > before })
}

// reopen begins another command, which reads the key file afresh.
func (s *site) reopen() *site {
	must(s.t, s.Close())
	var err error
	s.Bank, err = bank.Open(s.t.Context(), s.Settings, s.options)
	must(s.t, err)
	return s
}

// kiosk returns the same kiosk or channel, with its requests sent here.
func (s *site) kiosk(k *banktest.Kiosk) *banktest.Kiosk {
	files := k.Files
	files.URL = s.URL
	client, err := bankclient.New(files)
	must(s.t, err)
	s.t.Cleanup(client.Close)
	return &banktest.Kiosk{Client: client, Files: files, Name: k.Name}
}

func copyFile(t *testing.T, from, to string) {
	t.Helper()
	must(t, newfile.Replace(to, read(t, from)))
}
