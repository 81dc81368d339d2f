#include "harness/machine/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <jansson.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/base/files.h"
#include "harness/machine/sysroot.h"

#define LOCK_FILE JOURNAL_FOLDER "/lock"

enum {
    JOURNAL_VERSION = 1,
    MAX_JOURNAL_BYTES = 1 << 20, /* six files for each of a thousand policies */
};

enum journal_state journal_state(void)
{
    struct pool pool = {0};
    enum journal_state state =
        sysroot_exists(&pool, JOURNAL_FILE) ? JOURNAL_ABANDONED : JOURNAL_NONE;
    int fd = open(sysroot_path(&pool, LOCK_FILE), O_RDONLY | O_CLOEXEC);
    if (fd >= 0) {
        struct flock lock = {.l_type = F_RDLCK};
        if (fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK)
            state = JOURNAL_IN_USE;
        close(fd);
    }
    pool_free(&pool);
    return state;
}

int journal_lock(struct error *error)
{
    struct pool pool = {0};
    mode_t mask = umask(022); /* every user's run must be able to see the lock */
    mkdir(sysroot_path(&pool, "/run"), 0755);
    int fd = -1;
    if (mkdir(sysroot_path(&pool, JOURNAL_FOLDER), 0755) == 0 || errno == EEXIST)
        fd = open(sysroot_path(&pool, LOCK_FILE), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0644);
    if (fd < 0) {
        error_set(error, "cannot open " LOCK_FILE ": %s", strerror(errno));
    } else if (fcntl(fd, F_OFD_SETLK, &(struct flock){.l_type = F_WRLCK}) != 0) {
        error_set(error, "another memobench has this machine pinned; wait for it to end");
        close(fd);
        fd = -1;
    }
    umask(mask);
    pool_free(&pool);
    return fd;
}

bool journal_save(const struct settings *earlier, struct error *error)
{
    struct pool pool = {0};
    json_t *values = json_object();
    for (size_t i = 0; i < earlier->paths.count; i++)
        json_object_set_new(values, earlier->paths.items[i], json_string(earlier->values.items[i]));
    json_t *journal = json_pack("{sisO}", "version", JOURNAL_VERSION, "settings", values);
    const char *draft = sysroot_path(&pool, JOURNAL_FILE ".new");
    bool ok = (json_dump_file(journal, draft, JSON_INDENT(1)) == 0 &&
               rename(draft, sysroot_path(&pool, JOURNAL_FILE)) == 0) ||
              fail(error, "cannot write " JOURNAL_FILE ": %s", strerror(errno));
    json_decref(journal);
    json_decref(values);
    pool_free(&pool);
    return ok;
}

static bool take_settings(struct pool *pool, json_t *journal, struct settings *earlier,
                          struct error *error)
{
    json_t *values = json_object_get(journal, "settings");
    if (json_integer_value(json_object_get(journal, "version")) != JOURNAL_VERSION ||
        !json_is_object(values))
        return fail(error, JOURNAL_FILE " is not a journal of version %d", JOURNAL_VERSION);
    for (void *at = json_object_iter(values); at; at = json_object_iter_next(values, at)) {
        const char *path = json_object_iter_key(at);
        const char *value = json_string_value(json_object_iter_value(at));
        if (!value || !setting_is_known(path, value))
            return fail(error, JOURNAL_FILE ": %s is not a setting that pinning makes", path);
        settings_add(pool, earlier, path, value);
    }
    return true;
}

static bool replay(struct pool *pool, const char *path, announcer *announce, struct error *error)
{
    size_t size;
    const char *text = file_read(pool, path, MAX_JOURNAL_BYTES, &size);
    if (!text)
        return errno == ENOENT || fail(error, "cannot read " JOURNAL_FILE ": %s", strerror(errno));
    json_error_t fault;
    json_t *journal = json_loadb(text, size, 0, &fault);
    if (!journal)
        return fail(error, JOURNAL_FILE ":%d: %s", fault.line, fault.text);
    struct settings earlier = {0};
    bool ok = take_settings(pool, journal, &earlier, error);
    if (ok) {
        announce("restoring the machine");
        ok = settings_apply(&earlier, announce, error);
    }
    json_decref(journal);
    return ok && (unlink(path) == 0 ||
                  fail(error, "cannot remove " JOURNAL_FILE ": %s", strerror(errno)));
}

bool journal_replay(announcer *announce, struct error *error)
{
    struct pool pool = {0};
    struct error cause;
    bool ok = replay(&pool, sysroot_path(&pool, JOURNAL_FILE), announce, &cause) ||
              fail(error,
                   "the machine is not fully restored: %s. Run 'memobench restore' to try again, "
                   "or remove " JOURNAL_FILE " to give up",
                   cause.message);
    pool_free(&pool);
    return ok;
}
