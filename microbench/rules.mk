# memobench-micro, the worker that it starts under each library, and the empty function.

MICRO_PACKAGES := benchmark jansson

ifeq ($(and $(call have,$(MICRO_PACKAGES)),$(shell command -v $(firstword $(CXX)))),)
LEFT_OUT += "the microbenchmarks need a C++ compiler, Google Benchmark and jansson (packages g++, libbenchmark-dev and libjansson-dev)"
else

# On 32-bit ARM, g++ would note at length that its ABI changed in version 7.
MICRO_CFLAGS := -Wno-psabi $(shell $(PKG_CONFIG) --cflags $(MICRO_PACKAGES))
MICRO_PRIVATE := $(BUILD)/lib/memobench
micro_objects = $(patsubst %,$(BUILD)/microbench/%.o,$(1))

PRODUCTS += $(BUILD)/bin/memobench-micro
UNIT_TESTS += $(BUILD)/microbench/tests/test_patterns $(BUILD)/microbench/tests/test_targets
TEST_HELPERS += $(BUILD)/microbench/tests/libwrong.so

$(BUILD)/microbench/%.o: microbench/%.cc
	@mkdir -p $(@D)
	$(COMPILE_CXX) $(MICRO_CFLAGS) $(MICRO_LOOP_FLAGS) -c -o $@ $<

# Every call stays a call through the PLT, from a loop that starts a cache line.
$(BUILD)/microbench/functions.o: MICRO_LOOP_FLAGS := -O2 -fno-builtin -fno-fast-math -fplt \
    -fno-lto -falign-functions=64 -falign-loops=64

$(MICRO_PRIVATE)/libempty.so: microbench/empty.c microbench/empty.h
	@mkdir -p $(@D)
	$(CC) -I. $(WARNINGS) $(CFLAGS) -O2 -falign-functions=64 -fPIC -shared $(LDFLAGS) -o $@ $<

$(MICRO_PRIVATE)/micro-worker: $(call micro_objects,worker functions patterns) \
    $(MICRO_PRIVATE)/libempty.so
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) -L$(@D) -lempty -Wl,-rpath,'$$ORIGIN' \
	    $(shell $(PKG_CONFIG) --libs benchmark) -pthread -ldl -lm

$(BUILD)/bin/memobench-micro: $(call micro_objects,main options plan measure process results \
    targets store print patterns) | $(MICRO_PRIVATE)/micro-worker
	@mkdir -p $(@D)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs jansson)

$(BUILD)/microbench/tests/test_patterns $(BUILD)/microbench/tests/test_targets: %: %.o \
    $(call micro_objects,patterns plan results targets)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $^ -lcmocka

$(BUILD)/microbench/tests/libwrong.so: microbench/tests/wrong.c
	@mkdir -p $(@D)
	$(CC) $(WARNINGS) $(CFLAGS) -fno-builtin -fPIC -shared $(LDFLAGS) -o $@ $< -lm

endif
