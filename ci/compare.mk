# The figures of docs/gate.md that take too long for `make test`.

LONG_CHECKS += check-false-alarms check-scaling

.PHONY: check-false-alarms check-scaling
check-false-alarms check-scaling: check-%: all
	harness/compare/tests/$* $(BUILD)/bin/memobench
