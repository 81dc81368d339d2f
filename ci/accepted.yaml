# Removals and losses that `make gate` accepts (docs/gate.md). Empty it once they are in the base.
version: 1
