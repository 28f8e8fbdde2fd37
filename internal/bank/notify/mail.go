package notify

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/mail"
	"os"
	"regexp"
	"slices"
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
	HELO         string `toml:"helo"`
}

var fullHostName = regexp.MustCompile(`^[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+$`)

// helo returns the name with which the bank greets the server, which may refuse one without a domain.
// It is the setting, or else the machine's name if that is a full one, or else the domain of From.
func (s MailSettings) helo() string {
	if s.HELO != "" {
		return s.HELO
	}
	if name, err := os.Hostname(); err == nil && fullHostName.MatchString(name) && !strings.HasPrefix(name, "localhost.") {
		return name
	}
	return s.domain()
}

// domain returns the domain of From.
func (s MailSettings) domain() string {
	from, err := mail.ParseAddress(s.From)
	if err != nil {
		return ""
	}
	return from.Address[strings.LastIndex(from.Address, "@")+1:]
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
	case s.HELO != "" && !fullHostName.MatchString(s.HELO):
		return errors.New(`helo must be a full host name, such as "trigate.bank.example"`)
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
	letter.SetMessageIDWithValue(string(message.ID) + "@" + m.domain())
	letter.SetDateWithValue(message.At)
	letter.SetGenHeader("Auto-Submitted", "auto-generated")
	letter.Subject(string(message.Subject))
	letter.SetBodyString(gomail.TypeTextPlain, string(message.Text))

	ctx, hangUp := context.WithTimeout(ctx, m.timeout)
	defer hangUp()
	err := m.deliver(ctx, letter)
	// The server's reply can quote the address, so only its status codes are kept.
	switch refusal, begun := errors.AsType[*gomail.SendError](err); {
	case letter.IsDelivered():
		return Result{Outcome: Sent}
	case !begun:
		return Result{Outcome: Later, Reason: describeSignIn(err)}
	case refusal.ErrorCode() == 0:
		return Result{Outcome: Later, Reason: "the mail server did not answer"}
	case blamesRecipient(refusal):
		return Result{Outcome: Refused, Reason: describeRefusal(refusal)}
	default:
		return Result{Outcome: Later, Reason: describeRefusal(refusal)}
	}
}

func describeRefusal(refusal *gomail.SendError) string {
	return strings.TrimSpace(fmt.Sprintf("the mail server answered %d %s", refusal.ErrorCode(), refusal.EnhancedStatusCode()))
}

// senderCodes are the address faults of RFC 3463 that are the sender's. Postfix uses 5.1.0 for a sender that it does not know.
var senderCodes = []string{"5.1.0", "5.1.7", "5.1.8"}

// blamesRecipient reports whether a refusal is of the customer's address or mailbox, and so final. Only the enhanced
// code tells: Postfix holds back its refusals of the client, the greeting and the sender until RCPT.
func blamesRecipient(refusal *gomail.SendError) bool {
	code := refusal.EnhancedStatusCode()
	if refusal.Reason == gomail.ErrSMTPMailFrom || slices.Contains(senderCodes, code) {
		return false
	}
	return strings.HasPrefix(code, "5.1.") || strings.HasPrefix(code, "5.2.")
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
		gomail.WithTLSConfig(m.trust), gomail.WithTLSPolicy(gomail.TLSMandatory), gomail.WithHELO(m.helo()),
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
