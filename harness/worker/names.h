/* Function names, cut down to what a reader needs. */
#ifndef HARNESS_WORKER_NAMES_H
#define HARNESS_WORKER_NAMES_H

/*
 * Demangles a symbol, and drops its return type, parameters, template arguments and outer
 * namespaces, and the suffix of a compiler's clone. The caller frees it.
 */
char *short_name(const char *symbol);
/* The same for the mangled name of a type. */
char *short_type_name(const char *mangled);
/* What follows the last "::". Debug information gives no more for a function that was inlined. */
const char *unqualified(const char *name);

#endif
