ifneq ($(WRAP),)
LONG_CHECKS += check-wrapped-project

.PHONY: check-wrapped-project
check-wrapped-project: $(BUILD)/bin/memobench $(WRAP) $(BUILD)/include/memo.h
	ci/unpack-source gsl $(BUILD)/sources/gsl
	"$$(ci/find-python pytest)" impls/wrap/tests/check_wrapped_project.py $(BUILD)/sources/gsl $(BUILD)
endif
