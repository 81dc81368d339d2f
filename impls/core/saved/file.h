/* Maps a file of saved tables, and replaces one in a single step. */
#ifndef MEMO_CORE_SAVED_FILE_H
#define MEMO_CORE_SAVED_FILE_H

#include "impls/core/process.h"
#include "impls/core/saved/format.h"

#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>

enum {
    MEMO_FOLDER_WAIT_MS = 30000,
    /* To copy a larger file would take several times as long as to map and check it. */
    MEMO_MOST_COPIED_BYTES = 8 << 20
};

static const char memo_absent[] = "it is absent or empty";

/* A number that no other process gets. */
MEMO_COLD uint64_t memo_moment(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return memo_stir((uint64_t)now.tv_sec << 30 | (uint64_t)now.tv_nsec, (uint64_t)getpid() << 32);
}

/* A mapping follows what is later written into its file, and faults past a new end. A copy does
 * not. */
MEMO_COLD void *memo_copy_or_map(int descriptor, size_t bytes)
{
    void *copy = bytes > MEMO_MOST_COPIED_BYTES
                     ? MAP_FAILED
                     : mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    if (copy != MAP_FAILED) {
        if (pread(descriptor, copy, bytes, 0) >= 0 && /* the checksum finds a short read */
            mprotect(copy, bytes, PROT_READ) == 0)
            return copy;
        munmap(copy, bytes);
    }
    return mmap(NULL, bytes, PROT_READ, MAP_PRIVATE, descriptor, 0);
}

/* Returns why the file is refused, or NULL. */
MEMO_COLD const char *memo_map_saved(struct memo_saved_file *file, const char *path)
{
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return errno == ENOENT ? memo_absent : strerror(errno);
    long bytes = lseek(descriptor, 0, SEEK_END);
    const char *fault = "it is not a regular file of at most 16 GiB";
    if (bytes > 0 && (uint64_t)bytes <= (uint64_t)MEMO_MOST_SAVED_GIB << 30) {
        void *words = memo_copy_or_map(descriptor, (size_t)bytes);
        if (words != MAP_FAILED) {
            fault = memo_read_saved(file, (const uint64_t *)words, (size_t)bytes);
            if (fault)
                munmap(words, (size_t)bytes);
        } else if (errno != ENODEV) {
            fault = strerror(errno);
        }
    } else if (!bytes && fsync(descriptor) == 0) { /* which a device such as /dev/null refuses */
        fault = memo_absent;
    }
    close(descriptor);
    return fault;
}

static inline void memo_unmap_saved(const struct memo_saved_file *file)
{
    if (file->start)
        munmap((void *)file->start, 8 * (size_t)(file->end + 1 - file->start));
}

/*
 * Savers take turns by their folder's lock, so that each adds to the last one's file. One that gets
 * no lock goes on: it may lose another's entries, but damages nothing. `path` is absolute.
 */
MEMO_COLD int memo_lock_folder(char *path)
{
    char *name = strrchr(path, '/') + 1, first = *name;
    *name = '\0';
    int folder = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    *name = first;
    for (int waited_ms = 0; flock(folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK &&
                            waited_ms < MEMO_FOLDER_WAIT_MS;
         waited_ms++)
        usleep(1000);
    return folder;
}

/*
 * The file that `link` leads to, even if there is none yet, so that a link stays one. Both paths
 * are absolute. A loop is left for open to name.
 */
MEMO_COLD void memo_follow_links(char *path, const char *link)
{
    char target[PATH_MAX];
    memcpy(path, link, PATH_MAX);
    ssize_t length;
    for (int hops = 0; hops < 40 && (length = readlink(path, target, sizeof target)) > 0; hops++) {
        size_t folder = target[0] == '/' ? 0 : (size_t)(strrchr(path, '/') + 1 - path);
        if (folder + (size_t)length >= PATH_MAX)
            return;
        memcpy(path + folder, target, (size_t)length);
        path[folder + (size_t)length] = '\0';
    }
}

/* The next file, under a name of its own until it is whole and on the disk. */
struct memo_draft {
    int descriptor;
    int error; /* the first */
    uint32_t tables;
    uint64_t bytes_left, sum;
    char path[PATH_MAX + 40];
};

MEMO_COLD void memo_draft_write(struct memo_draft *draft, const void *start, size_t bytes)
{
    if (bytes > draft->bytes_left && !draft->error)
        draft->error = EFBIG;
    draft->bytes_left -= bytes;
    for (const char *at = (const char *)start; bytes && !draft->error;) {
        ssize_t written = write(draft->descriptor, at, bytes);
        if (written > 0) {
            at += written;
            bytes -= (size_t)written;
        } else if (!written || errno != EINTR) {
            draft->error = written ? errno : ENOSPC;
        }
    }
}

/* Only root may give a file away. A group that is not the earlier one gets what all others do. */
MEMO_COLD void memo_inherit_access(int descriptor, const struct statx *earlier)
{
    unsigned mode = earlier->stx_mode & 0777U;
    if (fchown(descriptor, earlier->stx_uid, earlier->stx_gid) != 0 &&
        fchown(descriptor, ~0U, earlier->stx_gid) != 0)
        mode = (mode & 0707) | (mode & 07) << 3;
    fchmod(descriptor, mode);
}

MEMO_COLD void memo_open_draft(struct memo_draft *draft, const char *path)
{
    static const uint64_t preamble[] = {MEMO_SAVED_MAGIC, MEMO_SAVED_VERSION};
    struct rlimit size; /* a write past it would end the program with SIGXFSZ */
    snprintf(draft->path, sizeof draft->path, "%s.%llx.tmp", path,
             (unsigned long long)memo_moment());
    struct statx earlier; /* unlike struct stat, the same on every machine */
    bool replaces = statx(AT_FDCWD, path, 0, STATX_BASIC_STATS, &earlier) == 0;
    draft->descriptor =
        open(draft->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, replaces ? 0600 : 0666);
    draft->error = draft->descriptor < 0 ? errno : 0;
    if (replaces && !draft->error)
        memo_inherit_access(draft->descriptor, &earlier);
    draft->tables = 0;
    draft->sum = 0;
    draft->bytes_left = sizeof(long) > 4 ? (uint64_t)MEMO_MOST_SAVED_GIB << 30 : INT32_MAX;
    if (getrlimit(RLIMIT_FSIZE, &size) == 0 && size.rlim_cur < draft->bytes_left)
        draft->bytes_left = size.rlim_cur;
    memo_draft_write(draft, preamble, sizeof preamble);
}

/* The index must have memo_slots_for(count) slots. */
MEMO_COLD void memo_draft_table(struct memo_draft *draft, const struct memo_identity *identity,
                                const struct memo_entries *entries)
{
    const struct memo_saved_head head = {*identity, entries->count};
    if (draft->tables == MEMO_MOST_SAVED_TABLES)
        return;
    draft->tables++;
    draft->sum = memo_sum_table(draft->sum, &head, entries);
    memo_draft_write(draft, &head, sizeof head);
    memo_draft_write(draft, entries->words, 8 * (size_t)entries->count * entries->stride);
    memo_draft_write(draft, entries->index, 4 * (size_t)entries->slots);
}

/* Returns 0, or the error that left the earlier file as it was. A draft of no table is dropped. */
MEMO_COLD int memo_close_draft(struct memo_draft *draft, const char *path)
{
    if (draft->descriptor < 0)
        return draft->error;
    memo_draft_write(draft, &draft->sum, sizeof draft->sum);
    if (!draft->error && draft->tables &&
        (fsync(draft->descriptor) != 0 || rename(draft->path, path) != 0))
        draft->error = errno;
    if (draft->error || !draft->tables)
        unlink(draft->path);
    close(draft->descriptor);
    return draft->error;
}

#endif
