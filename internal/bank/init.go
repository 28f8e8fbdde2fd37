package bank

import (
	"cmp"
	"context"
	"errors"
	"net"
	"path/filepath"

	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/bank/input"
	"trigate/internal/bank/pki"
	"trigate/internal/bank/secrets"
	"trigate/internal/process/newfile"
)

// InitOptions describe a new bank. Each has a default.
type InitOptions struct {
	Name string
	// Hosts are the names and IP addresses by which kiosks reach the bank. The default is this machine's loopback.
	Hosts []string
	// Listen defaults to port 8443: on loopback, or on every interface if Hosts are given.
	Listen string
	// Database is the URL of an empty PostgreSQL database. The default is a SQLite file.
	Database string
}

// Init makes a bank in dir: its CA, certificate, keys, database and settings.
// It never replaces a file, and leaves none behind if it fails.
func Init(dir string, o InitOptions) error {
	s, hosts, err := o.settings()
	if err != nil {
		return err
	}
	caFiles, err := pki.NewCA(s.Name)
	if err != nil {
		return err
	}
	ca, err := pki.ParseCA(caFiles.Certificate, caFiles.Key)
	if err != nil {
		return err
	}
	server, err := ca.IssueServer(s.Name, hosts)
	if err != nil {
		return err
	}
	files := []newfile.File{
		{Name: config.FileName, Content: config.NewFile(s)},
		{Name: s.Files.Key, Content: secrets.NewKeyFile()},
		{Name: s.Files.FaceKeys, Content: secrets.Keyring{}.WithNewKey().File()},
		{Name: s.Files.CA, Content: caFiles.Certificate},
		{Name: s.Files.CAKey, Content: caFiles.Key},
		{Name: s.Files.Certificate, Content: server.Certificate},
		{Name: s.Files.CertificateKey, Content: server.Key},
	}
	if !database.IsURL(s.Files.Database) {
		files = append(files, newfile.File{Name: s.Files.Database})
	}
	return newfile.WriteAll(dir, files, func() error { return firstOpen(filepath.Join(dir, config.FileName)) })
}

// settings returns a new bank's settings, and the hosts for its certificate.
func (o InitOptions) settings() (s config.Settings, hosts []string, err error) {
	s = config.Defaults()
	if s.Name, err = input.Line("name", cmp.Or(o.Name, "Trigate Bank"), config.MaxBankName); err != nil {
		return s, nil, err
	}
	if o.Database != "" && !database.IsURL(o.Database) {
		return s, nil, errors.New("the database must be a URL that starts with postgres://; name none for SQLite")
	}
	s.Files.Database = cmp.Or(o.Database, s.Files.Database)
	hosts, s.Listen = o.Hosts, cmp.Or(o.Listen, ":8443")
	if len(hosts) == 0 {
		hosts, s.Listen = []string{"127.0.0.1", "::1", "localhost"}, cmp.Or(o.Listen, "127.0.0.1:8443")
	}
	if err := pki.CheckHosts(hosts); err != nil {
		return s, nil, err
	}
	port, ok := config.Port(s.Listen)
	if !ok {
		port = "0" // so that Check reports the listening address alone
	}
	s.URL = "https://" + net.JoinHostPort(hosts[0], port)
	return s, hosts, s.Check()
}

// firstOpen creates the tables, ties them to the keys, and creates the audit anchor.
func firstOpen(settingsFile string) error {
	s, err := config.Load(settingsFile)
	if err != nil {
		return err
	}
	b, err := Open(context.Background(), s, Options{})
	if errors.Is(err, errWrongKey) {
		return errors.New("that database holds another bank, and is left as it is; name an empty one, or copy that bank's folder to add an instance")
	}
	if err != nil {
		return err
	}
	if err := b.Audit.Anchor().Create(database.AuditLink{}); err != nil {
		return errors.Join(err, b.DB.Close())
	}
	return b.Close()
}
