# The checks of the pass that take too long for `make test`.

ifneq ($(LLVM_BINDIR),)
LONG_CHECKS += check-differential check-regions check-real-project
DIFFERENTIAL_SEEDS ?= 50

.PHONY: check-differential check-regions check-real-project
check-differential: $(BUILD)/bin/memo-cc
	MEMOBENCH_BUILD=$(BUILD) DIFFERENTIAL_SEEDS=$(DIFFERENTIAL_SEEDS) \
	    "$$(ci/find-python pytest)" -m pytest impls/pass/tests/test_differential.py

check-regions: $(BUILD)/bin/memo-cc $(BUILD)/bin/memo-c++ $(BUILD)/bin/memo-fc
	MEMOBENCH_BUILD=$(BUILD) REGIONS_LONG=1 "$$(ci/find-python pytest)" -m pytest \
	    impls/pass/tests/test_regions.py impls/pass/tests/test_profiles.py

check-real-project: $(BUILD)/bin/memo-cc
	ci/unpack-source gsl $(BUILD)/sources/gsl
	"$$(ci/find-python pytest)" impls/pass/tests/check_real_project.py $< $(BUILD)/sources/gsl $(BUILD)
endif
