#include "harness/experiment/progress.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "harness/base/duration.h"

#define TERMINAL_INTERVAL_NS (NS_PER_SECOND / 10)
#define LOG_INTERVAL_NS (15 * NS_PER_SECOND)

static int64_t next_ns;
static bool line_is_open;

static bool can_redraw(void)
{
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && terminal && strcmp(terminal, "dumb") != 0;
}

/* A line that wraps cannot be redrawn. */
static int columns(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80;
}

bool progress_due(void)
{
    return monotonic_ns() >= next_ns;
}

void progress_show(const char *format, ...)
{
    if (!progress_due())
        return;
    char line[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    line_is_open = can_redraw();
    if (line_is_open)
        fprintf(stderr, "\r%.*s\033[K", columns() - 1, line);
    else
        fprintf(stderr, "%s\n", line);
    next_ns = monotonic_ns() + (line_is_open ? TERMINAL_INTERVAL_NS : LOG_INTERVAL_NS);
}

void progress_say(const char *format, ...)
{
    progress_clear();
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    next_ns = 0;
}

void progress_clear(void)
{
    if (line_is_open)
        fputs("\r\033[K", stderr);
    line_is_open = false;
}
