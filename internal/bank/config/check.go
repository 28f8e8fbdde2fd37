package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/nyaruka/phonenumbers"

	"trigate/internal/bank/input"
	"trigate/internal/bank/message"
	"trigate/internal/bank/pki"
	"trigate/internal/bank/secrets"
	"trigate/internal/process/settings"
	"trigate/internal/wire"
)

const (
	// MaxBankName is the longest name of a bank, in characters.
	MaxBankName = 30
	// maxNotice is the longest consent notice that fits the console's screen.
	maxNotice = 600
	// maxOTPLife is from NIST SP 800-63B. Delivery and entry get half of it each.
	maxOTPLife = 10 * time.Minute
	// maxIdle is from PSD2.
	maxIdle = 5 * time.Minute
)

var bankCode = regexp.MustCompile(`^([A-Z]{4})?$`)

// Check reports every bad setting at once.
func (s Settings) Check() error {
	return errors.Join(s.checkIdentity(), s.checkFiles(), s.checkLimits(), s.checkFactors(), s.checkFleet(), s.checkMessages(), s.checkRisk(), s.Retention.check(), s.Web.Check(), s.Core.Check())
}

func (s Settings) checkIdentity() error {
	_, nameErr := input.Line("name", s.Name, MaxBankName)
	_, helpErr := input.Line("help_line", cmp.Or(s.HelpLine, "none"), MaxBankName)
	_, zoneErr := time.LoadLocation(s.TimeZone)
	_, listenOK := Port(s.Listen)
	return errors.Join(
		nameErr,
		helpErr,
		require(listenOK, `listen must be an address with a port, such as ":8443"`),
		require(settings.IsHTTPS(s.URL), `url must be an https address, such as "https://bank.example:8443"`),
		require(phonenumbers.GetSupportedRegions()[s.PhoneRegion], `phone_region must be a country code in capitals, such as "IN"`),
		require(zoneErr == nil && s.TimeZone != "" && s.TimeZone != "Local", `time_zone must be a zone's name, such as "Asia/Kolkata"`),
	)
}

func (s Settings) checkFiles() error {
	var faults []error
	for field, path := range reflect.ValueOf(s.Files).Fields() {
		faults = append(faults, require(path.String() != "", "files."+field.Tag.Get("toml")+" cannot be empty; remove the line to use the default"))
	}
	return errors.Join(faults...)
}

func (s Settings) checkLimits() error {
	return errors.Join(
		require(s.Limits.Transfer.Amount > 0, "limits.transfer must be more than zero"),
		require(s.Limits.Daily.Amount > 0, "limits.daily must be more than zero"),
		require(!s.Question.Enabled || s.Question.DailyLimit.Amount > 0, "question.daily_limit must be more than zero; to close the route, set question.enabled = false"),
		between("limits.payees", s.Limits.Payees, 1, 500),
		between("payees.requests_per_day", s.Payees.RequestsPerDay, 1, 1_000_000),
		require(s.Payees.FirstDayLimit.Amount > 0, "payees.first_day_limit must be more than zero"),
		require(bankCode.MatchString(s.Payees.BankCode), `payees.bank_code must be empty, or the first four letters of the bank's IFSCs, in capitals`),
		between("limits.payee_cooling", s.Limits.PayeeCooling.Duration, 0, 7*day),
		between("limits.passkey_cooling", s.Limits.PasskeyCooling.Duration, 0, 7*day),
		between("limits.cooling", s.Limits.Cooling.Duration, 0, 30*day),
		require(s.Limits.CoolingLimit.Amount > 0, "limits.cooling_limit must be more than zero"),
		between("limits.unlocks_per_week", s.Limits.UnlocksPerWeek, 1, 30),
		between("limits.recoveries_per_week", s.Limits.RecoveryOTPsPerWeek, 0, 10),
		between("kiosks.failed_sign_ins_per_hour", s.Kiosks.FailedSignInsPerHour, 5, 1_000_000),
	)
}

const maxFaceTries = 1000

func (s Settings) checkFactors() error {
	return errors.Join(
		between("face.moves", s.Face.Moves, 0, 8),
		between("face.tries", s.Face.Tries, 1, maxFaceTries),
		between("face.unfinished_per_day", s.Face.Unfinished, 1, maxFaceTries),
		between("codes.first_window", s.OTP.FirstWindow.Duration, time.Second, maxOTPLife/2),
		between("codes.second_window", s.OTP.SecondWindow.Duration, time.Second, maxOTPLife/2),
		between("codes.call_window", s.OTP.CallWindow.Duration, time.Second, maxOTPLife/2),
		between("codes.max_delivery", s.OTP.MaxDelivery.Duration, time.Second, maxOTPLife/2),
		between("codes.resend_delay", s.OTP.ResendDelay.Duration, 0, maxIdle),
		between("codes.resends", s.OTP.Resends, 0, 100),
		between("codes.per_hour", s.OTP.PerHour, 2, 1_000_000),
		between("visits.idle", s.Sessions.Idle.Duration, time.Second, maxIdle),
		between("visits.longest", s.Sessions.Longest.Duration, time.Second, 12*time.Hour),
		between("hashing.memory_mib", s.Hashing.MemoryMiB, 1, secrets.MaxMemoryMiB),
		between("hashing.passes", s.Hashing.Passes, 1, secrets.MaxPasses),
		between("hashing.at_once", s.Hashing.AtOnce, 0, 1024),
		between("hashing.wait", s.Hashing.Wait.Duration, time.Millisecond, 20*time.Second),
	)
}

func (s Settings) checkFleet() error {
	_, noticeErr := input.Line("enrolment.notice", s.Enrolment.Notice, maxNotice)
	_, listenOK := Port(s.Monitor.Listen)
	return errors.Join(
		noticeErr,
		s.Enrolment.checkTranslations(),
		between("enrolment.per_staff_hour", s.Enrolment.PerStaffHour, 1, 1_000_000),
		between("kiosks.certificate_life", s.Kiosks.CertificateLife.Duration, time.Hour, pki.LongLife),
		between("requests.kiosk", s.Requests.Kiosk, 1, 1_000_000),
		between("requests.channel", s.Requests.Channel, 1, 1_000_000),
		require(listenOK || s.Monitor.Listen == "", `monitor.listen must be empty, or an address with a port, such as "127.0.0.1:9443"`),
		require(s.Monitor.LogFormat == LogText || s.Monitor.LogFormat == LogJSON, `monitor.log_format must be "text" or "json"`),
	)
}

func (s Settings) checkMessages() error {
	needsMail := s.OTP.ByMail || s.Risk.FraudDeskMail != ""
	faults := []error{
		s.Messages.Check(),
		s.Translations.Check(),
		s.Notify.Check(),
		require(!needsMail || s.Notify.Mail.Host != "", "codes.by_mail and risk.alert_mail need a mail server; fill in [notify.mail]"),
		require(!s.OTP.GatewayOnly || slices.Contains(s.Notify.Transports(), wire.TransportGateway), "codes.gateway_only needs an SMS gateway; fill in [notify.gateway] or [notify.twilio]"),
	}
	isUnknown := func(c message.Channel) bool { return !slices.Contains(message.Channels(), c) }
	for _, kind := range slices.Sorted(maps.Keys(s.Notifications)) {
		faults = append(faults,
			require(kind.IsNotification(), fmt.Sprintf("alerts.%s is no alert; correct its spelling", kind)),
			require(!slices.ContainsFunc(s.Notifications[kind], isUnknown), fmt.Sprintf("alerts.%s can list only %q", kind, message.Channels())),
		)
	}
	return errors.Join(faults...)
}

func (s Settings) checkRisk() error {
	r := s.Risk
	address, mailErr := input.Email(r.FraudDeskMail)
	return errors.Join(
		r.Check(),
		r.SIMSwap.Check(),
		require(mailErr == nil && address == r.FraudDeskMail, `risk.alert_mail must be one plain address, such as "fraud@bank.example"`),
		between("risk.token_life", r.TokenLife.Duration, time.Minute, 730*day),
		between("risk.swap_window", r.SwapWindow.Duration, time.Hour, MaxSwapWindow),
		between("risk.feed_life", r.FeedLife.Duration, time.Minute, MaxSwapWindow),
		between("risk.replacement_life", r.TemporaryPasswordLife.Duration, time.Minute, 7*day),
	)
}

// Port returns the port of an address such as ":8443", and whether the address has a valid one.
func Port(address string) (string, bool) {
	_, port, err := net.SplitHostPort(address)
	if err != nil {
		return "", false
	}
	_, err = strconv.ParseUint(port, 10, 16)
	return port, err == nil
}

func require(met bool, fault string) error {
	if met {
		return nil
	}
	return errors.New(fault)
}

func between[Number int | uint32 | time.Duration](name string, value, least, most Number) error {
	return require(least <= value && value <= most, fmt.Sprintf("%s is %v, but must be from %v to %v", name, value, least, most))
}
