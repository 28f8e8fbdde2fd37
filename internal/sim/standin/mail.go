package standin

import (
	"crypto/tls"
	"errors"
	"io"
	"log/slog"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"strings"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
)

const mailUser = "bank"

func (s *Services) serveMail(listener net.Listener, config *tls.Config, secretFile string) {
	s.Settings.Mail = notify.MailSettings{
		Host: loopback, Port: listener.Addr().(*net.TCPAddr).Port, From: "Sample Bank <alerts@bank.example>",
		Username: mailUser, PasswordFile: secretFile,
	}
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &mailSession{Services: s}, nil }))
	server.Domain, server.TLSConfig, server.MaxMessageBytes, server.ReadTimeout = "localhost", config, maxBodyBytes, 10*time.Second
	server.ErrorLog = slog.NewLogLogger(slog.DiscardHandler, slog.LevelWarn)
	go server.Serve(listener) //nolint:errcheck // ends at Close
	s.closers = append(s.closers, func() error {
		err := server.Close()
		_ = listener.Close() // in case Serve has not started yet
		return err
	})
}

type mailSession struct {
	*Services
	signedIn bool
	to       string
}

func (*mailSession) AuthMechanisms() []string { return []string{sasl.Plain} }

func (m *mailSession) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		m.signedIn = user == mailUser && password == m.secret
		if !m.signedIn {
			return smtp.ErrAuthFailed
		}
		return nil
	}), nil
}

func (m *mailSession) Mail(string, *smtp.MailOptions) error {
	if !m.signedIn {
		return smtp.ErrAuthRequired
	}
	return nil
}

// Rcpt accepts a recipient. It refuses any under the reserved domain "invalid".
func (m *mailSession) Rcpt(to string, _ *smtp.RcptOptions) error {
	m.to = to
	switch {
	case m.isDown(message.Mail):
		return &smtp.SMTPError{Code: 451, Message: "try again later"}
	case strings.HasSuffix(to, ".invalid"):
		return &smtp.SMTPError{Code: 550, EnhancedCode: smtp.EnhancedCode{5, 1, 1}, Message: "no mailbox " + to}
	}
	return nil
}

func (m *mailSession) Data(r io.Reader) error {
	letter, err := mail.ReadMessage(r)
	if err != nil {
		return err
	}
	if letter.Header.Get("Message-Id") == "" || letter.Header.Get("Subject") == "" {
		return errors.New("a header is missing")
	}
	text, err := io.ReadAll(quotedprintable.NewReader(letter.Body))
	if err == nil {
		m.deliver(Message{message.Mail, m.to, strings.TrimSpace(string(text))})
	}
	return err
}

func (*mailSession) Reset()        {}
func (*mailSession) Logout() error { return nil }
