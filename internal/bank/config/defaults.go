package config

import (
	"time"

	"trigate/internal/bank/corebank"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
	"trigate/internal/bank/simswap"
	"trigate/internal/bank/web"
	"trigate/internal/money"
	"trigate/internal/process/settings"
	"trigate/models/risk"
)

const day = 24 * time.Hour

const defaultNotice = "I agree that the bank keeps my mobile number, password and secret answer, and learns how I type, to check who I am. " +
	"If I also agree to the face check, it keeps small encrypted pictures of my face for the same purpose, and compares them with " +
	"other customers' to prevent fraud. I can have my face data erased at any branch. Codes come by SMS, which someone who takes over my number can read."

// Defaults returns the value of every setting that the file can leave out.
func Defaults() Settings {
	return Settings{
		Version:     settings.Version,
		Currency:    money.INR,
		PhoneRegion: "IN",
		TimeZone:    "Asia/Kolkata",
		Files: Files{
			Database: "bank.db", Key: "bank.key", FaceKeys: "faces.key", AuditAnchor: "audit.anchor",
			CA: "ca.pem", CAKey: "ca-key.pem", Certificate: "server.pem", CertificateKey: "server-key.pem",
		},
		Limits: Limits{
			Transfer:            Amount{100_000 * money.Unit},
			Daily:               Amount{200_000 * money.Unit},
			Payees:              50,
			PayeeCooling:        duration(30 * time.Minute),
			PasskeyCooling:      duration(day),
			Cooling:             duration(3 * day),
			CoolingLimit:        Amount{5_000 * money.Unit},
			UnlocksPerWeek:      3,
			RecoveryOTPsPerWeek: 3,
		},
		Payees:   Payees{RequestsPerDay: 10, FirstDayLimit: Amount{5_000 * money.Unit}},
		Core:     corebank.Defaults(),
		Face:     Face{Moves: 4, Tries: 5, Unfinished: 5},
		Question: Question{Enabled: true, DailyLimit: Amount{25_000 * money.Unit}},
		OTP: OTP{
			FirstWindow:  duration(45 * time.Second),
			SecondWindow: duration(time.Minute),
			CallWindow:   duration(2 * time.Minute),
			MaxDelivery:  duration(time.Minute),
			ResendDelay:  duration(15 * time.Second),
			Resends:      3,
			PerHour:      20,
		},
		Sessions:  Sessions{Idle: duration(5 * time.Minute), Longest: duration(30 * time.Minute)},
		Enrolment: Enrolment{Notice: defaultNotice, PerStaffHour: 30, CompareAllBranches: true},
		Kiosks:    Kiosks{CertificateLife: duration(90 * day), FailedSignInsPerHour: 30},
		Requests:  Requests{Kiosk: 50, Channel: 1000},
		Monitor:   Monitor{LogFormat: LogText},
		Web:       web.Defaults(),
		Risk: Risk{
			Policy:                risk.DefaultPolicy(),
			SIMSwap:               simswap.Defaults(),
			TokenLife:             duration(90 * day),
			SwapWindow:            duration(72 * time.Hour),
			FeedLife:              duration(26 * time.Hour),
			TemporaryPasswordLife: duration(day),
		},
		Hashing:       Hashing{MemoryMiB: 64, Passes: 3, Wait: duration(8 * time.Second)},
		Messages:      message.Defaults(),
		Notifications: defaultNotifications(),
		Notify:        notify.Defaults(),
	}
}

func defaultNotifications() Notifications {
	return Notifications{
		message.Paid:              {message.SMS, message.Mail, message.Push},
		message.Checking:          {message.SMS, message.Mail, message.Push},
		message.Reversed:          {message.SMS, message.Mail, message.Push},
		message.Credited:          {message.SMS, message.Mail, message.Push},
		message.CreditReversed:    {message.SMS, message.Mail, message.Push},
		message.PayeeApproved:     {message.SMS, message.Mail, message.Push},
		message.PayeeDeclined:     {message.SMS, message.Mail, message.Push},
		message.PayeeRemoved:      {message.SMS, message.Mail, message.Push},
		message.NotPaid:           {message.Mail, message.Push},
		message.PasswordReplaced:  {message.Voice, message.Mail, message.Push},
		message.Locked:            message.Channels(),
		message.Recovered:         message.Channels(),
		message.ReviewPasskeys:    message.Channels(),
		message.PayeeAdded:        message.Channels(),
		message.Blocked:           message.Channels(),
		message.SIMSwapped:        message.Channels(),
		message.EmailChanged:      message.Channels(),
		message.DetailsChanged:    message.Channels(),
		message.AccountClosed:     message.Channels(),
		message.AccountReopened:   message.Channels(),
		message.MobileChanged:     message.Channels(),
		message.PasswordChosen:    message.Channels(),
		message.FaceEnrolled:      message.Channels(),
		message.FaceErased:        message.Channels(),
		message.FaceClosed:        message.Channels(),
		message.FaceTriesRestored: message.Channels(),
		message.Unlocked:          message.Channels(),
		message.QuestionChanged:   message.Channels(),
		message.PasskeyAdded:      message.Channels(),
		message.PasskeyRemoved:    message.Channels(),
		message.PasskeyCloned:     message.Channels(),
	}
}

func duration(d time.Duration) settings.Duration { return settings.Duration{Duration: d} }
