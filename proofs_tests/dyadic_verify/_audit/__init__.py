"""The constants of Theorem 1, bracketed by proofs and witnesses. See `docs/audit.md`."""
