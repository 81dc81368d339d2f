# The README's two commands in a minimal root. ci/check-fresh lists the STEPS and its settings.

ifeq ($(CROSS),)
LONG_CHECKS += check-fresh
.PHONY: check-fresh
check-fresh: all
	ci/check-fresh $(BUILD) $(STEPS)
endif
