package notify_test

import (
	"bufio"
	"crypto/tls"
	"fmt"
	"net"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
)

// hear serves one client, which gets all the replies at once. It gives what the client said.
func hear(t *testing.T, s *notify.Settings, config *tls.Config, replies string) <-chan string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	s.Mail = notify.MailSettings{Host: "127.0.0.1", Port: listener.Addr().(*net.TCPAddr).Port, ImplicitTLS: config != nil,
		From: "a@bank.example", Username: "bank", PasswordFile: write(t, secret)}
	heard := make(chan string, 1)
	go func() {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		if config != nil {
			conn = tls.Server(conn, config)
		}
		defer conn.Close()
		fmt.Fprint(conn, replies)
		all, _ := bufio.NewReader(conn).ReadString(0)
		heard <- all
	}()
	return heard
}

const greeting = "220 ready\r\n250-sample\r\n250 AUTH PLAIN\r\n"

func TestMailNeverGoesInTheClear(t *testing.T) {
	s := notify.Defaults()
	heard := hear(t, &s, nil, greeting)
	send(t, s, message.Mail, sample("sample@example.com"), notify.Later, "STARTTLS")
	if all := <-heard; strings.Contains(all, "AUTH") || strings.Contains(all, "MAIL") {
		t.Errorf("the server heard %q", all)
	}
}

func TestMailWithTLSFromTheFirstByte(t *testing.T) {
	lender := httptest.NewTLSServer(nil) // of its certificate
	defer lender.Close()
	s := trusting(t, lender)
	heard := hear(t, &s, &tls.Config{Certificates: lender.TLS.Certificates},
		greeting+"235 in\r\n250 noop\r\n250 from\r\n250 to\r\n354 go\r\n250 taken\r\n250 noop\r\n250 reset\r\n221 bye\r\n")
	send(t, s, message.Mail, sample("sample@example.com"), notify.Sent, "")
	if all := <-heard; !strings.Contains(all, "AUTH PLAIN") || !strings.Contains(all, "Message-ID: <M1@bank.example>") {
		t.Errorf("the server heard %q", all)
	}
}

// converse sends a mail to a server that gives these replies after its greeting, and returns what the server heard.
func converse(t *testing.T, helo, replies string, want notify.Outcome, reason string) string {
	t.Helper()
	lender := httptest.NewTLSServer(nil) // of its certificate
	defer lender.Close()
	s := trusting(t, lender)
	heard := hear(t, &s, &tls.Config{Certificates: lender.TLS.Certificates},
		"220 ready\r\n250-sample\r\n250-ENHANCEDSTATUSCODES\r\n250 AUTH PLAIN\r\n"+replies+"\r\n250 reset\r\n221 bye\r\n")
	s.Mail.HELO = helo
	send(t, s, message.Mail, sample("sample@example.com"), want, reason)
	return <-heard
}

const untilRCPT = "235 in\r\n250 noop\r\n250 from\r\n"

// The replies are those of Postfix, which by default gives them all at RCPT.
func TestOnlyAFaultOfTheRecipientIsFinal(t *testing.T) {
	for reply, want := range map[string]notify.Outcome{
		"550 5.1.1 <sample@example.com>: Recipient address rejected: User unknown": notify.Refused,
		"552 5.2.2 <sample@example.com>: Recipient address rejected: Over quota":   notify.Refused,
		"554 5.7.1 <sample@example.com>: Relay access denied":                      notify.Later,
		"504 5.5.2 <bank>: Helo command rejected: need fully-qualified hostname":   notify.Later,
		"550 5.1.0 <a@bank.example>: Sender address rejected: User unknown":        notify.Later,
		"550 5.1.8 <a@bank.example>: Sender address rejected: Domain not found":    notify.Later,
		"450 4.2.0 <sample@example.com>: Recipient address rejected: Greylisted":   notify.Later,
	} {
		converse(t, "", untilRCPT+reply, want, reply[:len("550 5.1.1")])
	}
	converse(t, "", untilRCPT+"550 relay not permitted", notify.Later, "550")
}

func TestTheGreetingIsAFullName(t *testing.T) {
	for helo, want := range map[string]string{"": `^EHLO [\w-]+\.[\w.-]+\r`, "trigate.bank.example": `^EHLO trigate\.bank\.example\r`} {
		if heard := converse(t, helo, untilRCPT+"451 4.3.0 later", notify.Later, ""); !regexp.MustCompile(want).MatchString(heard) {
			t.Errorf("the server heard %q", heard)
		}
	}
}

func TestAServerThatTakesNoPasswordCallsForARelay(t *testing.T) {
	converse(t, "", "550 5.7.30 Basic authentication is not supported for Client Submission", notify.Later, "send through a relay")
}
