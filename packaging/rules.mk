# install, uninstall, dist, deb and bundle (docs/install.md). A build folder has an installation's
# layout, so what is added here is what a user of the build folder can do without.

PREFIX ?= /usr/local
# The recipes take these from the environment, where no character is special.
export PREFIX DESTDIR

DESCRIPTIONS := $(addprefix $(BUILD)/lib/,pkgconfig/memo.pc pkgconfig/memo-channels.pc \
    cmake/memo/memo-config.cmake cmake/memo/memo-config-version.cmake)
COMPLETION := $(BUILD)/share/bash-completion/completions/memobench
PRODUCTS += $(DESCRIPTIONS) $(COMPLETION)

$(BUILD)/lib/pkgconfig/%: packaging/% version.h
	$(fill_in_version)

$(BUILD)/lib/cmake/memo/%: packaging/% version.h
	$(fill_in_version)

$(COMPLETION): packaging/memobench.bash
	@mkdir -p $(@D)
	cp $< $@

.PHONY: man install uninstall dist deb bundle
man: all
	@packaging/write-man-pages $(BUILD) $(VERSION) $(CROSS)

install: man
	@packaging/install $(BUILD) "$$DESTDIR$$PREFIX"

uninstall:
	@packaging/uninstall "$$DESTDIR$$PREFIX"

dist:
	@packaging/make-tarball $(BUILD) $(VERSION)

deb: man
	$(if $(CROSS),$(error make deb builds for this machine; for a board, use make CROSS=... bundle))
	@packaging/make-deb $(BUILD) $(VERSION)

# The apps are built by the harness, so that they get the flags that they would get on the board.
NATIVE_BUILD ?= $(if $(CROSS),build,$(BUILD))
bundle: all
	$(if $(CROSS),@env -u MAKEFLAGS -u CROSS -u BUILD -u SYSROOT -u CC -u CXX \
	    $(MAKE) -s BUILD=$(NATIVE_BUILD) $(NATIVE_BUILD)/bin/memobench)
	@packaging/make-bundle $(BUILD) $(NATIVE_BUILD) '$(CROSS)' '$(SYSROOT)'
