package e2e

import "testing"

func TestRealPhotosPayAndAnotherPersonsDoNot(t *testing.T) {
	t.Parallel()
	customer, other := orlPerson(t, "s2"), orlPerson(t, "s3")
	k := newBranch(t).newKiosk(defaultNetwork)
	k.enrol(customer)
	k.standAtCamera(other)
	k.press(k.openTransfer("2500"), enter)
	k.chooseFace()
	k.tryFace()
	k.waitFor("face check did not pass")
	k.branch.wantBalance(opening)

	k.press(escape)
	k.standAtCamera(customer)
	k.choose("Look at the camera")
	k.tryFace()
	k.wantPaid("Rs 17,500.00")
}
