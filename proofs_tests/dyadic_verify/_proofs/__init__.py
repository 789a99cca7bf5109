"""The machine-checked proofs. `docs/proofs.md` gives the argument."""
