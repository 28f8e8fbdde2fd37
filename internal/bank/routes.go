package bank

import (
	"context"

	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/backoffice"
	"trigate/internal/wire"
)

// The limits on the bodies that can be larger than usual, in KiB. JSON carries face data in base64.
const (
	eventsBodyKiB = 64
	faceBodyKiB   = 128
	// This holds wire.MaxFaces of the largest faces, and is under 8 MiB, at which the JSON decoder would double its buffer.
	facesBodyKiB = 8000
)

// Routes returns the types of every route's JSON.
func Routes() map[wire.Route]api.Shape { return new(Bank).routes().Shapes() }

// routes says who may call each route, and which method answers it.
func (b *Bank) routes() api.Table {
	console := backoffice.Console{Office: b.BackOffice}
	return api.Table{
		api.Anyone: {
			wire.GetAlive: api.WithoutBody(b.Monitor.Alive),
			wire.GetReady: api.WithoutBody(b.Monitor.Ready),
			wire.PostJoin: api.WithBody(b.Fleet.Join),
		},
		api.Kiosks: {
			wire.GetBank:                  api.WithoutBody(b.Fleet.About),
			wire.PostCertificate:          api.WithoutBody(b.Fleet.RenewCertificate),
			wire.PostTrust:                api.WithBody(b.Fleet.ShareCAs),
			wire.PostSync:                 api.WithBody(b.Fleet.Sync),
			wire.PostReturns:              api.WithBody(b.Fleet.TakeReturns).UpTo(facesBodyKiB),
			wire.PostEvents:               api.WithBody(b.Fleet.AuditEvents).UpTo(eventsBodyKiB),
			wire.PostEnrolledFace:         api.WithBody(b.Enrol.UploadFace).UpTo(faceBodyKiB),
			wire.PostNextNotification:     api.WithoutBody(b.Notifications.NextForModem),
			wire.PostNotificationDelivery: api.WithBody(b.Notifications.ReportFromModem),
			wire.PostStaffSession:         api.WithBody(b.Staff.SignIn),

			wire.PostSignIn:            api.WithBody(b.Sessions.SignIn),
			wire.PostRecovery:          api.WithBody(b.Sessions.BeginRecovery),
			wire.PostRecoveryOTP:       api.WithBody(b.Sessions.EnterRecoveryOTP),
			wire.GetSession:            b.fixedEvent(auth.Look{}),
			wire.DeleteSession:         b.fixedEvent(auth.End{}),
			wire.PostPresence:          api.WithBody(b.Sessions.CheckPresence),
			wire.PostLanguage:          api.WithBody(b.Sessions.ChooseLanguage),
			wire.GetPayees:             api.WithoutBody(b.Sessions.ListPayees),
			wire.PostPayee:             api.WithBody(b.Sessions.RequestPayee),
			wire.PostPayeeLookUp:       api.WithBody(b.Sessions.LookUpPayee),
			wire.PostPayeeConfirmation: api.WithoutBody(b.Sessions.ConfirmPayee),
			wire.PostPayeeRemoval:      api.WithBody(b.Sessions.RemovePayee),
			wire.GetStatement:          api.WithoutBody(b.Sessions.Statement),
			wire.PostTransfer:          api.WithBody(b.Sessions.OpenTransfer),
			wire.DeleteTransfer:        b.fixedEvent(auth.Cancel{}),
			wire.PostStatusEnquiry:     api.WithBody(b.Sessions.TransferStatus),
			wire.PostDelivery:          bodyEvent[auth.ModemDelivery](b),
			wire.PostResend:            b.fixedEvent(auth.Resend{}),
			wire.PostCall:              b.fixedEvent(auth.Call{}),
			wire.PostOTP:               bodyEvent[auth.EnterOTP](b),
			wire.PostProof:             bodyEvent[auth.Choose](b),
			wire.GetTemplate:           api.WithoutBody(b.Sessions.Template),
			wire.PostChallenge:         b.fixedEvent(auth.BeginFace{}),
			wire.PostFace:              api.WithBody(b.Sessions.ShowFace),
			wire.PostAnswer:            api.WithBody(b.Sessions.Answer),
			wire.PostRenewal:           api.WithoutBody(b.Sessions.BeginPasswordChange),
			wire.PostPassword:          api.WithBody(b.Sessions.ChoosePassword),
			wire.PostPasskey:           api.WithoutBody(b.Sessions.BeginNewPasskey),
			wire.PostFirstPasskey:      api.WithBody(b.Enrol.BeginFirstPasskey),
			wire.PostPasskeyRemoval:    api.WithBody(b.Sessions.RemovePasskey),
			wire.PostPasskeyReview:     api.WithoutBody(b.Sessions.FinishPasskeyReview),

			wire.PostTouchFree:        api.WithoutBody(b.Handoffs.OfferTouchFree),
			wire.DeleteTouchFree:      api.WithoutBody(b.Handoffs.StopTouchFree),
			wire.PostTouchFreeSession: api.WithBody(b.Handoffs.BeginTouchFree),
			wire.PostPhone:            api.WithoutBody(b.Handoffs.Follow),
			wire.PostPhoneNumber:      api.WithBody(b.Handoffs.ConfirmNumber),
			wire.DeletePhone:          b.fixedEvent(auth.LeavePhone{}),
		},
		api.Consoles: {
			wire.GetStaffSession:    api.WithoutBody(b.Staff.Current),
			wire.DeleteStaffSession: api.WithoutBody(b.Staff.SignOut),

			wire.PostSearch:            api.WithBody(console.Search),
			wire.PostRecord:            api.WithBody(console.Record),
			wire.PostUnlock:            api.WithBody(console.Do(b.BackOffice.Unlock)),
			wire.PostReset:             api.WithBody(console.Reset),
			wire.PostFreeze:            api.WithBody(console.Do(b.BackOffice.Freeze)),
			wire.PostErasure:           api.WithBody(console.Do(b.BackOffice.EraseFace)),
			wire.PostStaffPasskeys:     api.WithBody(console.Do(b.BackOffice.RemovePasskeys)),
			wire.PostSlowFace:          api.WithBody(console.SetSlowFace),
			wire.GetWaiting:            api.WithoutBody(console.Waiting),
			wire.PostPayeeDecision:     api.WithBody(console.DecidePayee),
			wire.PostStaffPayeeRemoval: api.WithBody(console.RemovePayee),
			wire.PostProposal:          api.WithBody(console.Propose),
			wire.PostProposalDecision:  api.WithBody(console.DecideProposal),

			wire.PostEnrolment:       api.WithBody(b.Enrol.Begin),
			wire.PostConsent:         api.WithBody(b.Enrol.Consent),
			wire.PostEnrolmentResend: api.WithBody(b.Enrol.ResendOTP),
			wire.PostEnrolmentOTP:    api.WithBody(b.Enrol.ProveNumber),
			wire.PostSecrets:         api.WithBody(b.Enrol.ChooseSecrets),
			wire.PostEnrolmentStatus: api.WithBody(b.Enrol.Status),
			wire.PostEnrolmentStop:   api.WithBody(b.Enrol.Stop),
			wire.PostEnrolmentPayee:  api.WithBody(b.Enrol.AddPayee),
			wire.PostReview:          api.WithBody(b.Enrol.Review),
		},
		api.Channels: {
			wire.PostAssess:  api.WithBody(b.Fraud.AssessForChannel),
			wire.PostOutcome: api.WithBody(b.Fraud.ReportOutcome),
		},
	}
}

// fixedEvent answers a route that always means the same event in the caller's session.
func (b *Bank) fixedEvent(event auth.Event) api.Action {
	return api.WithoutBody(func(ctx context.Context, caller api.Caller) (wire.Reply, error) {
		return b.Sessions.Apply(ctx, caller, event)
	})
}

// bodyEvent answers a route whose body is an event in the caller's session.
func bodyEvent[Event auth.Event](b *Bank) api.Action {
	return api.WithBody(func(ctx context.Context, caller api.Caller, event Event) (wire.Reply, error) {
		return b.Sessions.Apply(ctx, caller, event)
	})
}
