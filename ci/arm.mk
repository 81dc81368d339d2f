# The tests of both kinds of ARM under qemu-user. A cross build tests only itself.

ARM_TRIPLETS := aarch64-linux-gnu arm-linux-gnueabihf
ARM_QUICK := $(ARM_TRIPLETS:%=test-%)
ARM_LONG := $(ARM_TRIPLETS:%=check-%)

.PHONY: test-arm check-arm $(ARM_QUICK) $(ARM_LONG)

# Emulation is slow and nothing here is timed, so the two run side by side even without -j.
side_by_side = --no-print-directory --output-sync=target $(if $(filter -j%,$(MAKEFLAGS)),,-j2)
test-arm:
	@$(MAKE) $(side_by_side) $(ARM_QUICK)

check-arm: all
	@$(MAKE) $(side_by_side) $(ARM_LONG)

$(ARM_QUICK): test-%:
	@MEMOBENCH_BUILD=$(BUILD) ci/check-arm quick $*

$(ARM_LONG): check-%:
	@MEMOBENCH_BUILD=$(BUILD) ci/check-arm long $*

ifeq ($(CROSS),)
OTHER_TESTS += test-arm
LONG_CHECKS += check-arm
endif
