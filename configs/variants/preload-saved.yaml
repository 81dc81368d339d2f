name: preload-saved
about: As preload, starting from the tables that one run on the training input has saved.
env:
  LD_PRELOAD: ${MEMOBENCH_PREFIX}/lib/libmemo.so
  MEMO_LOAD: ${VARIANT_STATE}/tables
train: MEMO_SAVE=$MEMO_LOAD sh -c "$APP_RUN" >/dev/null
