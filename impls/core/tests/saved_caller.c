/* Calls j0 as its arguments say, and prints a hash of the results. Each is a word or FIRST:COUNT.
 */
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static unsigned long long hash;

static void *sweep(void *range)
{
    char *colon;
    long first = strtol(range, &colon, 10), count = strtol(colon + 1, NULL, 10);
    for (long i = first; i < first + count; i++) {
        double result = j0(0.5 + (double)i / 64);
        unsigned long long bits;
        memcpy(&bits, &result, sizeof bits);
        hash = 31 * hash + bits;
    }
    return NULL;
}

static void *sweep_while_cancelled(void *range)
{
    pthread_cancel(pthread_self());
    return sweep(range);
}

static void leave(int number)
{
    (void)number;
    exit(0); /* NOLINT(bugprone-signal-handler, cert-sig30-c): as many programs do */
}

static void sweep_until_alarm(char *range)
{
    sweep(range);
    signal(SIGALRM, leave);
    ualarm(2000, 0);
    for (;;)
        sweep(range);
}

int main(int count, char **words)
{
    for (int i = 1; i < count; i++) {
        pthread_t thread;
        if (strcmp(words[i], "upward") == 0) {
            fesetround(FE_UPWARD);
        } else if (strcmp(words[i], "truncate") == 0) {
            const char *loaded = getenv("MEMO_LOAD");
            if (loaded && truncate(loaded, 0) != 0)
                return 1;
        } else if (strcmp(words[i], "thread") == 0 || strcmp(words[i], "cancelled") == 0) {
            void *(*start)(void *) = words[i][0] == 't' ? sweep : sweep_while_cancelled;
            if (pthread_create(&thread, NULL, start, words[++i]) || pthread_join(thread, NULL))
                return 1;
        } else if (strcmp(words[i], "alarm") == 0) {
            sweep_until_alarm(words[++i]);
        } else if (strcmp(words[i], "child") == 0) {
            i++;
            if (fork() == 0)
                return sweep(words[i]) != NULL;
            wait(NULL);
        } else {
            sweep(words[i]);
        }
    }
    printf("%llx\n", hash);
    return 0;
}
