package kiosk

import (
	"context"

	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/tui/internal/shell"
	"trigate/tui/internal/widget"
)

func (k *Kiosk) showPasskeys() {
	add := func() { k.advance("One moment", (*station.Session).BeginNewPasskey) }
	choices := func() []widget.Choice {
		return append([]widget.Choice{{Label: "Add a passkey", Note: "takes all three checks", Pick: add}}, k.passkeyRemovalChoices(k.showPasskeys)...)
	}
	k.Show(&shell.Menu{
		Above: func(widget.Size) widget.Page {
			return textPage(widget.NoStep, "Passkeys",
				k.Say("With a passkey on your phone you can send money here without touching a key. It can also take the place of your face as the last check."))
		},
		List:    choices,
		Back:    k.showAccount,
		BackKey: backKey,
	})
}

// afterPasskeyReview calls next, once the customer has reviewed their passkeys if the bank asks for that.
func (k *Kiosk) afterPasskeyReview(next func()) {
	if !k.session.State().ReviewPasskeys {
		next()
		return
	}
	keep := func() {
		// If the bank did not hear, it asks again at the next sign-in.
		k.call("One moment", (*station.Session).FinishPasskeyReview, func(error) { next() })
	}
	choices := func() []widget.Choice {
		removals := k.passkeyRemovalChoices(func() { k.afterPasskeyReview(next) })
		return append(removals, widget.Choice{Label: "Keep these passkeys", Pick: keep})
	}
	k.Show(&shell.Menu{
		Above: func(widget.Size) widget.Page {
			return textPage(widget.NoStep, "Are these passkeys yours?",
				k.Say("There has been a change to how you sign in. Remove any passkey that you did not add, or whose phone you no longer have."))
		},
		List:    choices,
		Back:    k.signOut,
		BackKey: signOutKey,
	})
}

// passkeyRemovalChoices returns a choice for each of the customer's passkeys. back shows the list again.
func (k *Kiosk) passkeyRemovalChoices(back func()) []widget.Choice {
	var choices []widget.Choice
	for _, passkey := range k.session.State().Passkeys {
		choices = append(choices, widget.Choice{
			Label: k.Say("Remove the one of {1}", passkey.Added.Format(dateTimeLayout)),
			Note:  k.passkeyNote(passkey),
			Pick:  func() { k.showPasskeyRemoval(passkey, back) },
		})
	}
	return choices
}

func (k *Kiosk) passkeyNote(passkey wire.Passkey) string {
	switch {
	case passkey.ReadyIn > 0:
		return k.readyIn(passkey.ReadyIn.Duration())
	case passkey.Used.IsZero():
		return "never used"
	}
	return k.Say("last used {1}", passkey.Used.Format(dateLayout))
}

func (k *Kiosk) showPasskeyRemoval(passkey wire.Passkey, back func()) {
	k.Show(&shell.Menu{
		Above: func(widget.Size) widget.Page {
			return textPage(widget.NoStep, "Remove this passkey?", k.Say("It was added on {1}.", passkey.Added.Format(dateTimeLayout)))
		},
		Choices: []widget.Choice{
			{Label: "Keep it", Pick: back},
			{Label: "Remove it", Pick: func() { k.removePasskey(passkey.ID, back) }},
		},
		Back:    back,
		BackKey: backKey,
	})
}

func (k *Kiosk) removePasskey(id wire.PasskeyID, back func()) {
	remove := func(session *station.Session, ctx context.Context) error { return session.RemovePasskey(ctx, id) }
	k.call("Removing it", remove, func(err error) {
		back()
		if err != nil {
			k.warnOf(err)
			return
		}
		k.Tell("The passkey is removed.")
	})
}
