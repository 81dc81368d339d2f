/* As a program, uses the loader around its first calls to libm. As a plugin, waits for a thread. */
#include <dlfcn.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

static volatile double number = 1;

#ifdef PLUGIN
static void *first_call(void *unused)
{
    number = sin(number);
    return unused;
}

__attribute__((constructor)) static void wait_for_a_thread(void)
{
    pthread_t thread;
    if (pthread_create(&thread, NULL, first_call, NULL) == 0)
        pthread_join(thread, NULL);
}
#else
int main(int argc, char **argv)
{
    dlopen("./no-such-plugin.so", RTLD_NOW);
    number = cos(number);
    printf("kept_error %d\n", dlerror() != NULL);
    fflush(stdout);
    alarm(20);
    printf("loaded %d\n", argc > 1 && dlopen(argv[1], RTLD_NOW));
    return 0;
}
#endif
