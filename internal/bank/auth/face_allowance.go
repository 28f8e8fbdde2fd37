package auth

import "time"

// staffRefills is how many whole allowances staff can give back between one match and the next.
const staffRefills = 2

// FaceAllowance is what a customer has used of their tries at the face check. Drawing a challenge spends a try,
// whatever comes of it, so nobody can draw again and again until the turns fit a recording. The zero value is a full
// allowance, which is what a match or a newly enrolled face leaves.
type FaceAllowance struct {
	// Spent counts the challenges drawn since the allowance was last full.
	Spent int
	// Restored counts the tries that staff have given back since the last match.
	Restored int
	// Closed is when the last try ended without a match, or zero. A larger size does not reopen a closed route.
	Closed time.Time
}

// Left returns how many more challenges may be drawn from an allowance of that size.
func (a FaceAllowance) Left(size int) int {
	if !a.Closed.IsZero() {
		return 0
	}
	return max(0, size-a.Spent)
}

// Refilled returns the allowance after staff have given back its spent tries.
func (a FaceAllowance) Refilled(size int) FaceAllowance {
	return FaceAllowance{Restored: a.Restored + min(a.Spent, size)}
}

// MayRefill reports whether one member of staff may give back the spent tries. The bound keeps them from
// giving an accomplice's recording tries without end.
func (a FaceAllowance) MayRefill(size int) bool {
	return a.Refilled(size).Restored <= staffRefills*size
}

// FaceClosed reports whether the customer has a face, and may draw no more challenges for it.
func (f Facts) FaceClosed() bool { return f.Face != 0 && f.FaceTriesLeft == 0 }

// HasSpareFaceTry reports whether the customer has a face, and more than one try left at it. The last try is kept for a
// session with a password. Otherwise whoever stood at a kiosk could lock a customer, or close their face route, by
// forwarding them its QR code or by holding their phone. An allowance of one has no try to keep.
func (f Facts) HasSpareFaceTry() bool {
	hasSpareTry := f.FaceTriesLeft > 1 || f.FaceTriesSpent == 0
	return f.Face != 0 && !f.FaceClosed() && f.Failures.Left(Face) > 1 && hasSpareTry
}

// needsClosedFace reports whether the face route is closed, and no other third factor could serve in that state.
func (t *transition) needsClosedFace(s State) bool {
	return t.facts.FaceClosed() && len(t.Rules.Proofs(s, t.facts)) == 0
}
