// Package failover tests the bank against real PostgreSQL servers that replicate and fail, and through real PgBouncer.
// The tests start those programs themselves, on loopback. They skip without them, unless TRIGATE_NEED_PGBOUNCER is set.
package failover
