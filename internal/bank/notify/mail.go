package notify

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/mail"
	"strings"
	"time"

	gomail "github.com/wneessen/go-mail"

	"trigate/internal/process/settings"
)

// MailSettings is the [notify.mail] table, which describes the SMTP server.
type MailSettings struct {
	Host         string `toml:"host"`
	Port         int    `toml:"port"`
	ImplicitTLS  bool   `toml:"implicit_tls"`
	From         string `toml:"from"`
	Username     string `toml:"username"`
	PasswordFile string `toml:"password_file"`
}

// implicitTLSPort is the port on which SMTP uses TLS from the first byte (RFC 8314).
const implicitTLSPort = 465

func (s MailSettings) check() error {
	_, fromErr := mail.ParseAddress(s.From)
	switch {
	case s.Host == "":
		return nil
	case strings.ContainsAny(s.Host, ":/ ") && net.ParseIP(s.Host) == nil:
		return errors.New("host must be a name alone; give the port as port")
	case s.Port < 1 || s.Port > 65535:
		return errors.New("port must be from 1 to 65535")
	case fromErr != nil:
		return errors.New(`from must be an address, such as "Sample Bank <alerts@bank.example>"`)
	case (s.Username == "") != (s.PasswordFile == ""):
		return errors.New("username and password_file go together; set both or neither")
	}
	return nil
}

// mailer is the Sender for SMTP.
type mailer struct {
	MailSettings
	password string
	trust    *tls.Config
	timeout  time.Duration
}

func openMail(s MailSettings, trust *tls.Config, timeout time.Duration) (_ Sender, err error) {
	m := mailer{MailSettings: s, trust: trust.Clone(), timeout: timeout}
	m.trust.ServerName = s.Host
	if s.PasswordFile != "" {
		m.password, err = settings.ReadSecret(s.PasswordFile)
	}
	return m, err
}

// Send submits one mail. If delivery is in doubt the outcome is Later, since RFC
// 5321 has senders retry. The Message-ID is the same on every attempt.
func (m mailer) Send(ctx context.Context, message Message) Result {
	letter := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	if letter.From(m.From) != nil || letter.To(message.To) != nil {
		return Result{Outcome: Refused, Reason: "the customer's mail address is not valid"}
	}
	sender := letter.GetFrom()[0].Address
	letter.SetMessageIDWithValue(string(message.ID) + sender[strings.LastIndex(sender, "@"):])
	letter.SetDateWithValue(message.At)
	letter.SetGenHeader("Auto-Submitted", "auto-generated")
	letter.Subject(string(message.Subject))
	letter.SetBodyString(gomail.TypeTextPlain, string(message.Text))

	ctx, hangUp := context.WithTimeout(ctx, m.timeout)
	defer hangUp()
	err := m.deliver(ctx, letter)
	// The server's reply can quote the address, so only its status code is kept.
	switch refusal, begun := errors.AsType[*gomail.SendError](err); {
	case letter.IsDelivered():
		return Result{Outcome: Sent}
	case !begun:
		return Result{Outcome: Later, Reason: describeSignIn(err)}
	case refusal.ErrorCode() == 0:
		return Result{Outcome: Later, Reason: "the mail server did not answer"}
	case refusal.ErrorCode() < 500 || refusal.Reason == gomail.ErrSMTPMailFrom: // staff can correct the sender's address
		return Result{Outcome: Later, Reason: fmt.Sprint("the mail server answered ", refusal.ErrorCode())}
	default:
		return Result{Outcome: Refused, Reason: fmt.Sprint("the mail server answered ", refusal.ErrorCode())}
	}
}

// describeSignIn explains a failure that came before any address was named.
func describeSignIn(err error) string {
	reason := fmt.Sprint("cannot use the mail server: ", err)
	if strings.Contains(err.Error(), "SMTP AUTH") { // the library has no type for these
		reason += "; check username and password_file, and if the server takes only OAuth, as Microsoft 365 may, send through a relay"
	}
	return reason
}

func (m mailer) deliver(ctx context.Context, letter *gomail.Msg) error {
	client, err := m.client(ctx)
	if err != nil {
		return err
	}
	return client.DialAndSendWithContext(ctx, letter)
}

// client returns a client that never works without TLS. The library's timeout covers
// each step and not the whole exchange, so the connection is closed when ctx ends.
func (m mailer) client(ctx context.Context) (*gomail.Client, error) {
	implicit := m.ImplicitTLS || m.Port == implicitTLSPort
	dial := func(_ context.Context, network, address string) (net.Conn, error) {
		conn, err := new(net.Dialer).DialContext(ctx, network, address)
		if err != nil {
			return nil, err
		}
		context.AfterFunc(ctx, func() { _ = conn.Close() })
		if implicit {
			return tls.Client(conn, m.trust), nil
		}
		return conn, nil
	}
	options := []gomail.Option{
		gomail.WithPort(m.Port), gomail.WithTimeout(m.timeout), gomail.WithDialContextFunc(dial),
		gomail.WithTLSConfig(m.trust), gomail.WithTLSPolicy(gomail.TLSMandatory),
	}
	if implicit {
		options = append(options, gomail.WithSSL())
	}
	if m.Username != "" {
		options = append(options, gomail.WithUsername(m.Username), gomail.WithPassword(m.password),
			gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlain, gomail.SMTPAuthLogin, gomail.SMTPAuthSCRAMSHA256))
	}
	return gomail.NewClient(m.Host, options...)
}
