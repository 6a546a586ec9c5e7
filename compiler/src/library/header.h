/* The functions of libNAME.so. Written by `carrier build --lib`. */
#ifndef CARRIER_LIBRARY_NAME_H
#define CARRIER_LIBRARY_NAME_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The Arrow C data interface, under the guard that its specification prescribes. */
#ifndef ARROW_C_DATA_INTERFACE
#define ARROW_C_DATA_INTERFACE

#define ARROW_FLAG_DICTIONARY_ORDERED 1
#define ARROW_FLAG_NULLABLE 2
#define ARROW_FLAG_MAP_KEYS_SORTED 4

struct ArrowSchema {
    const char *format, *name, *metadata;
    int64_t flags, n_children;
    struct ArrowSchema **children, *dictionary;
    void (*release)(struct ArrowSchema *);
    void *private_data;
};

struct ArrowArray {
    int64_t length, null_count, offset, n_buffers, n_children;
    const void **buffers;
    struct ArrowArray **children, *dictionary;
    void (*release)(struct ArrowArray *);
    void *private_data;
};

#endif

#ifndef CARRIER_ARGUMENT
#define CARRIER_ARGUMENT

/* A column. A call only borrows it: the caller still releases the schema and the chunks.
   Where a function reads its fields or starts by unpacking it, it may be a struct, or lists of one.
   The schema's metadata may have "carrier:fields", the fields to use with a line feed between them,
   and "carrier:nulls", which is "drop" to leave out the nulls inside base arguments, and
   the items at their places in parallel lists. */
struct CarrierArgument {
    const struct ArrowSchema *schema;
    const struct ArrowArray *chunks; /* chunk_count of them, side by side */
    int64_t chunk_count;
    int64_t is_scalar; /* if not 0, the column has one row, and that row is the argument */
};

#endif

/* Runs the program's top level, unless that has been done. The first call of a function does so too. */
int NAME_load_library(void);

/* The text of this thread's last error, in UTF-8. It is valid until the thread's next error. */
const char *NAME_last_error(void);

/* Each function returns 0 after it has filled `out` and `out_schema`, which the caller must release.
   Otherwise it leaves them alone, and returns 1 for an error, or 70 for a bug in Carrier.
   `type` is NULL, or the type that the result or its items must have. Any thread may call. */
FUNCTIONS

#ifdef __cplusplus
}
#endif

#endif
