/* Changes to a file's text, where they may go, and the folder that the results are written to. */
#ifndef MEMO_WRAP_EDITS_H
#define MEMO_WRAP_EDITS_H

#include "impls/wrap/program.h"

#define WRAPPED_MARK "/* Added by memobench wrap. */"

/* Insertions at one offset keep their order. */
void edit(struct source *source, size_t offset, size_t removed, const char *inserted);

/* The start of the line on which a declaration begins, or of the comment above it. */
size_t offset_before(CXCursor declaration);
/* The start of the line after `offset`, unless more code stands on that line. */
size_t offset_after(const struct source *source, size_t offset);
/* Of the next one that is in no comment. */
size_t offset_after_semicolon(const struct source *source, size_t offset);
size_t offset_after_opening_comment(const struct source *source);
/* Whether what stands at `from` is compiled whenever that at `to` is, by the #if lines between. */
bool is_still_in_force(const struct source *source, size_t from, size_t to);

/* Stops if `path` is one of the files that were read. */
void protect_sources(const char *path);
/* Writes the files given and the headers beside them. Returns how many were changed. */
size_t write_sources(const char *folder);

#endif
