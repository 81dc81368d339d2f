/* How each file is compiled: from compile_commands.json, and from the flags after --. */
#ifndef MEMO_WRAP_FLAGS_H
#define MEMO_WRAP_FLAGS_H

#include "impls/wrap/text.h"

/* The files of C and C++ in the database that -p names. */
struct list flags_all_files(void);
/* A list of flags for each way in which the file is compiled. */
struct list flags_for(const char *path);

#endif
