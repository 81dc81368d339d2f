/* A test writes the program that it needs as a list of steps; script.c has the table of them. */
#ifndef IMPLS_PRELOAD_TESTS_SCRIPT_H
#define IMPLS_PRELOAD_TESTS_SCRIPT_H

/* Runs one step, such as "sweep j0 256 10", in this thread. Exits if it fails. */
void script_step(const char *step);

/* Runs a list of steps that ends with NULL. It is the entry point of the plugin too. */
void script_run(char **steps);

#endif
