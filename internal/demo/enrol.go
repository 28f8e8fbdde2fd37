package demo

import (
	"context"
	"crypto/rand"
	"fmt"
	"regexp"
	"slices"
	"time"

	"trigate/firmware-sim/head"
	"trigate/internal/bank/database"
	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
)

// enrolHeads enrols the generated head of each sample customer who never had a face. It goes through every stage that an
// operator would, as a member of staff who exists only for this.
func (d *Demo) enrolHeads(ctx context.Context) error {
	var faceless []wire.CustomerID
	for id := range d.ids {
		profile, err := d.bank.Customers.Profile(ctx, id)
		if err != nil {
			return err
		}
		if d.Heads != nil && profile.Face.Version == 0 {
			faceless = append(faceless, id)
		}
	}
	if len(faceless) == 0 {
		return nil
	}
	enroller := Staff{Username: "demo setup", Password: rand.Text(), Role: wire.Operator}
	if err := d.addOrResetStaff(ctx, &enroller); err != nil {
		return err
	}
	session, err := d.Station.SignInStaff(ctx, wire.StaffSignIn{Username: enroller.Username, Password: wire.Secret(enroller.Password), Code: wire.Secret(enroller.Code())})
	if err != nil {
		return err
	}
	for _, id := range faceless {
		if err := d.enrolHead(ctx, session, id); err != nil {
			return fmt.Errorf("cannot enrol the generated head of %s: %w", d.ids[id].Username, err)
		}
	}
	if err := d.bank.Staff.Disable(ctx, enroller.Username); err != nil {
		return err
	}
	return d.clearPhone(ctx)
}

var sixDigits = regexp.MustCompile(`\b\d{6}\b`)

func (d *Demo) enrolHead(ctx context.Context, session *station.StaffSession, id wire.CustomerID) error {
	ref := wire.EnrolmentRef{Enrolment: wire.NewEnrolmentID()}
	if _, err := session.Enrol(ctx, wire.NewEnrolment{ID: ref.Enrolment, Purpose: wire.ForFace, Customer: id}); err != nil {
		return err
	}
	d.Phone.clear()
	if _, err := session.Consent(ctx, wire.Consent{EnrolmentRef: ref, WithFace: true}); err != nil {
		return err
	}
	var code string
	if err := until(ctx, "a code", func() bool {
		return slices.ContainsFunc(d.Phone.Messages(), func(m Message) bool {
			code = sixDigits.FindString(m.Text)
			return code != ""
		})
	}); err != nil {
		return err
	}
	enrolment, err := session.ProveNumber(ctx, wire.EnrolmentOTP{EnrolmentRef: ref, Code: wire.Secret(code)})
	if err != nil {
		return err
	}
	poses, face := session.Poses(enrolment), head.New(d.ids[id].head)
	for _, pose := range []head.Pose{{}, {Yaw: tiltDegrees}, {Yaw: -tiltDegrees}, {Pitch: tiltDegrees}, {Pitch: -tiltDegrees}} {
		if err := poses.Add(face.Render(pose)); err != nil {
			return err
		}
	}
	if enrolment, err = poses.Save(ctx); err != nil {
		return err
	}
	if enrolment.Stage != wire.StageDone {
		d.log.Warn("a sample's face is not enrolled yet", "stage", enrolment.Stage, "doubts", enrolment.Doubts)
	}
	// The samples are customers of long standing, so their cooling period is put in the past.
	return d.bank.DB.Update(ctx, func(db database.Tx) error { return db.StartCooling(id, time.UnixMilli(0)) })
}

// clearPhone waits for the notifications of those enrolments, which are no news to the demo's user.
func (d *Demo) clearPhone(ctx context.Context) error {
	const recent = 20
	defer d.Phone.clear()
	return until(ctx, "the first alerts", func() bool {
		unsent, err := d.bank.Notifications.Latest(ctx, recent, true)
		return err == nil && !slices.ContainsFunc(unsent, func(a database.Notification) bool {
			return a.State == database.NotificationWaiting && !a.Raised.Before(d.started)
		})
	})
}

func until(ctx context.Context, what string, met func() bool) error {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	for !met() {
		select {
		case <-ctx.Done():
			return fmt.Errorf("gave up waiting for %s: %w", what, ctx.Err())
		case <-time.After(20 * time.Millisecond):
		}
	}
	return nil
}
