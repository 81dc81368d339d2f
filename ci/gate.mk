# `make gate BASE=REF` asks whether the working tree lost speedup against REF (docs/ci.md).

BASE ?= HEAD

.PHONY: gate
# Through the environment, so that the shell takes any name of a branch as it stands.
gate: export GATE_BASE := $(value BASE)
gate:
	@ci/install-packages reproduce
	@$(MAKE) --no-print-directory all
	$(BUILD)/bin/memobench gate --base "$$GATE_BASE" configs/experiments/gate.yaml \
	    --accept ci/accepted.yaml \
	    $(if $(BUDGET),--budget $(BUDGET)) $(if $(filter-out 0,$(PIN)),--pin) $(GATE_ARGS)
