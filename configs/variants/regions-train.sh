#!/bin/sh
# The `train` command of the regions variants: profiles one run, and builds again from the profile.
set -e
sh -c "$APP_RUN" >/dev/null

using_profile() {
    printf '%s\n' "$1" | sed 's/-fmemo-profile-generate=/-fmemo-profile-use=/'
}

# Without -B, make would keep the objects of the profiling build.
CFLAGS=$(using_profile "$CFLAGS") CXXFLAGS=$(using_profile "$CXXFLAGS") \
    FFLAGS=$(using_profile "$FFLAGS") MAKEFLAGS=-B sh -c "$APP_BUILD"
