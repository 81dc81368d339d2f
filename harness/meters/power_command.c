/* An external power meter: the user's command runs throughout, and prints watts, a line each. */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/base/duration.h"
#include "harness/meters/energy.h"

#define PATIENCE_NS (10 * NS_PER_SECOND)

enum {
    MAX_LINE_BYTES = 100,
    MAX_BYTES_A_READING = 1 << 20, /* so that a command which floods us cannot hold us */
    FIRST_VALUES = 3,              /* these tell the meter's pace */
    STALE_UPDATES = 5,
    GRACE_MS = 200,
};

static struct {
    pid_t pid;
    int fd;
    bool ended, saw_comma;
    char line[MAX_LINE_BYTES + 1];
    size_t length;
    double watts;
    size_t values;
    int64_t latest_ns, stale_ns;
} stream;

/* NAN for any other text. "MW" is not taken, since it may be "mW" in capitals. */
static double watts_per_unit(const char *text)
{
    static const struct {
        const char *name;
        double watts;
    } units[] = {{"", 1}, {"W", 1}, {"w", 1}, {"mW", 1e-3}, {"kW", 1e3}};
    text += strspn(text, " \t");
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        size_t length = strlen(units[i].name);
        if (strncmp(text, units[i].name, length) == 0 &&
            text[length + strspn(text + length, " \t")] == '\0')
            return units[i].watts;
    }
    return NAN;
}

/* "4.2", "4.2 W" or "420 mW". Anything else, such as a title, is no value. */
static void end_line(void)
{
    bool fits = stream.length < MAX_LINE_BYTES;
    stream.line[stream.length] = '\0';
    stream.length = 0;
    char *end;
    double watts = strtod(stream.line, &end);
    if (!fits || end == stream.line || !isfinite(watts) || watts < 0)
        return;
    if (end[0] == ',' && end[1] >= '0' && end[1] <= '9') {
        /* "4,2" may be a decimal, thousands or two columns; an earlier "4" must not stand in. */
        stream.watts = NAN;
        stream.saw_comma = true;
        return;
    }
    watts *= watts_per_unit(end);
    if (!isfinite(watts))
        return;
    stream.watts = watts;
    stream.values++;
    stream.latest_ns = monotonic_ns();
}

static void drain(void)
{
    char block[4096];
    for (size_t taken = 0; taken < MAX_BYTES_A_READING; taken += sizeof block) {
        ssize_t length = read(stream.fd, block, sizeof block);
        stream.ended = length == 0;
        if (length <= 0)
            return;
        for (ssize_t i = 0; i < length; i++) {
            if (block[i] == '\n' || block[i] == '\r')
                end_line();
            else if (stream.length < MAX_LINE_BYTES)
                stream.line[stream.length++] = block[i];
        }
    }
}

/* Power during a silence is lost for good: NAN spoils the total, where false would be bridged. */
static bool read_power(const struct channel *channel, double *value)
{
    (void)channel;
    drain();
    *value = monotonic_ns() - stream.latest_ns < stream.stale_ns ? stream.watts * 1e6 : NAN;
    return !stream.ended;
}

static bool spawn(const struct meter_choice *choice)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    stream.pid = fork();
    if (stream.pid == 0) {
        setpgid(0, 0);
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        signal(SIGPIPE, SIG_DFL);
        dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
        dup2(ends[1], STDOUT_FILENO);
        if (!choice->folder || chdir(choice->folder) == 0)
            execl("/bin/sh", "sh", "-c", choice->power_command, (char *)NULL);
        _exit(127);
    }
    close(ends[1]);
    if (stream.pid < 0) {
        close(ends[0]);
        return false;
    }
    setpgid(stream.pid, stream.pid);
    stream.fd = ends[0];
    return fcntl(stream.fd, F_SETFL, O_NONBLOCK) == 0;
}

static bool start_command(struct meter_setup *setup, struct energy_supply *supply)
{
    if (!setup->choice->power_command)
        return false;
    supply->scope = "all that is plugged into the meter";
    supply->remedy = "make it print the power in watts, such as 4.2, line after line, unbuffered";
    if (!spawn(setup->choice)) {
        supply->reason =
            pool_printf(setup->pool, "cannot start 'power-command': %s", strerror(errno));
        return false;
    }
    /* Lines that arrive together are one update, for only the last of them is used. */
    int64_t deadline_ns = monotonic_ns() + PATIENCE_NS, first_ns = 0;
    int updates = 0;
    while (updates < FIRST_VALUES && !stream.ended && monotonic_ns() < deadline_ns) {
        size_t before = stream.values;
        if (poll(&(struct pollfd){stream.fd, POLLIN, 0}, 1, 100) < 0)
            break;
        drain();
        if (stream.values > before && updates++ == 0)
            first_ns = stream.latest_ns;
    }
    if (updates < FIRST_VALUES || stream.ended) {
        supply->reason = stream.ended ? "'power-command' ended, but must keep printing"
                                      : "'power-command' gave fewer than 3 values in 10 seconds";
        if (stream.saw_comma)
            supply->reason = "'power-command' prints numbers with a comma, which is ambiguous";
        return false;
    }
    supply->update_ns = (stream.latest_ns - first_ns) / (FIRST_VALUES - 1);
    if (supply->update_ns < POWER_TICK_MS * INT64_C(1000000))
        supply->update_ns = POWER_TICK_MS * INT64_C(1000000);
    stream.stale_ns = STALE_UPDATES * supply->update_ns + NS_PER_SECOND;
    return supply_add(supply,
                      (struct channel){.metric = "energy", .is_power = true, .read = read_power});
}

static void end_command(void)
{
    if (stream.pid > 0) {
        kill(-stream.pid, SIGTERM);
        poll(&(struct pollfd){stream.fd, 0, 0}, 1, GRACE_MS); /* until its end of the pipe closes */
        kill(-stream.pid, SIGKILL);
        waitpid(stream.pid, NULL, 0);
        close(stream.fd);
    }
    memset(&stream, 0, sizeof stream);
}

const struct energy_source power_command_source = {
    .name = METER_POWER_COMMAND,
    .find = start_command,
    .close = end_command,
};
