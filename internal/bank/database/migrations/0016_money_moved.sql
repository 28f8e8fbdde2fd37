-- +goose Up

-- transfer is the id of the kiosk's transfer that was scored. It is empty for every other assessment.
ALTER TABLE assessments ADD COLUMN transfer TEXT NOT NULL DEFAULT '';

-- An earlier assessment belongs to the payment that was open at its kiosk when it was made.
UPDATE assessments SET transfer = t.id FROM transfers t JOIN payees p ON p.id = t.payee
WHERE t.paid_at IS NOT NULL AND assessments.customer = t.customer AND assessments.at BETWEEN t.opened_at AND t.paid_at
    AND assessments.source || '' = t.kiosk AND assessments.payee = p.account AND assessments.amount = t.amount;

-- The overview adds up money from these indexes, and reads no row.
DROP INDEX payments_by_time;
CREATE INDEX payments_by_time ON transfers (paid_at, id, status, amount) WHERE paid_at IS NOT NULL;
CREATE INDEX assessments_blocked_money ON assessments (at, amount, action) WHERE amount > 0 AND action || '' = 'block';
CREATE INDEX assessments_reported_money ON assessments (at, amount, device, outcome) WHERE amount > 0 AND device <> '' AND outcome IN ('verified', 'passed');
