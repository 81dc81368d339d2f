# The tests of both kinds of ARM under qemu-user. A cross build tests only itself.

ARM_TRIPLETS := aarch64-linux-gnu arm-linux-gnueabihf
ARM_QUICK := $(ARM_TRIPLETS:%=test-%)
ARM_LONG := $(ARM_TRIPLETS:%=check-%)

.PHONY: test-arm check-arm $(ARM_QUICK) $(ARM_LONG)
test-arm: $(ARM_QUICK)
check-arm: $(ARM_LONG)

$(ARM_QUICK): test-%:
	@MEMOBENCH_BUILD=$(BUILD) ci/check-arm quick $*

$(ARM_LONG): check-%: all
	@MEMOBENCH_BUILD=$(BUILD) ci/check-arm long $*

ifeq ($(CROSS),)
OTHER_TESTS += test-arm
LONG_CHECKS += check-arm
endif
