/* The operations of row_wise.txt as plain C loops over rectangles: row_wise NAME ROWS. */
#define _POSIX_C_SOURCE 200809L
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef int64_t i64;

enum { ROUNDS = 200, ABSENT = 3 };

/* The width is a variable, as it is for the APL. */
static i64 rows, width, *y, *y2, v[23], picks[3];
static double *d, *d2;

/* Each writes `count` rows of `length` numbers. */
typedef struct {
    i64 count, length;
} Shape;

#define EACH_ROW for (i64 r = 0; r < rows; r++)
#define EACH(j, n) for (i64 j = 0; j < (n); j++)

static Shape match(i64 *restrict out) {
    EACH_ROW out[r] = !memcmp(y + r * width, y2 + r * width, sizeof *y * (size_t)width);
    return (Shape){1, rows};
}

static Shape match_exactly(i64 *restrict out) {
    EACH_ROW {
        i64 same = 1;
        EACH(j, width) same &= d[r * width + j] == d2[r * width + j];
        out[r] = same;
    }
    return (Shape){1, rows};
}

static Shape reverse(i64 *restrict out) {
    EACH_ROW EACH(j, width) out[r * width + j] = y[r * width + width - 1 - j];
    return (Shape){rows, width};
}

static Shape ravel_planes(i64 *restrict out) {
    EACH(i, rows * 22) out[i] = y[i];
    return (Shape){rows, 22};
}

static Shape append(i64 *restrict out) {
    EACH_ROW {
        EACH(j, width) out[2 * r * width + j] = y[r * width + j];
        EACH(j, width) out[(2 * r + 1) * width + j] = v[j];
    }
    return (Shape){rows, 2 * width};
}

static Shape itemize(i64 *restrict out) {
    EACH(i, rows * width) out[i] = y[i];
    return (Shape){rows, width};
}

static Shape laminate(i64 *restrict out) {
    append(out);
    return (Shape){2 * rows, width};
}

static Shape sum(i64 *restrict out) {
    EACH_ROW {
        i64 total = 0;
        EACH(j, width) total += y[r * width + j];
        out[r] = total;
    }
    return (Shape){1, rows};
}

static Shape three_columns(i64 *restrict out) {
    EACH_ROW EACH(j, 3) out[3 * r + j] = y[r * width + picks[j]];
    return (Shape){rows, 3};
}

static inline Shape columns(i64 *restrict out, i64 first, i64 count) {
    EACH_ROW EACH(j, count) out[r * count + j] = y[r * width + first + j];
    return (Shape){rows, count};
}

static Shape take_thirty(i64 *restrict out) {
    EACH_ROW {
        EACH(j, width) out[30 * r + j] = y[r * width + j];
        EACH(j, 30 - width) out[30 * r + width + j] = 9;
    }
    return (Shape){rows, 30};
}

static Shape take_seven(i64 *out) { return columns(out, 0, 7); }
static Shape drop_seven(i64 *out) { return columns(out, 7, width - 7); }
static Shape first_column(i64 *out) { return columns(out, 0, 1), (Shape){1, rows}; }
static Shape last_column(i64 *out) { return columns(out, width - 1, 1), (Shape){1, rows}; }
static Shape drop_first(i64 *out) { return columns(out, 1, width - 1); }
static Shape drop_last(i64 *out) { return columns(out, 0, width - 1); }

#define NAMED(operation) {#operation, operation}
static const struct {
    const char *name;
    Shape (*run)(i64 *);
} operations[] = {
    NAMED(match),        NAMED(match_exactly), NAMED(reverse),     NAMED(ravel_planes),
    NAMED(append),       NAMED(itemize),       NAMED(laminate),    NAMED(sum),
    NAMED(three_columns), NAMED(take_seven),   NAMED(take_thirty), NAMED(drop_seven),
    NAMED(first_column), NAMED(last_column),   NAMED(drop_first),  NAMED(drop_last),
};

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + (double)t.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
    if (argc != 3) return fprintf(stderr, "usage: %s NAME ROWS\n", argv[0]), 2;
    rows = atoll(argv[2]), width = 20 + argc;
    size_t bytes = 8 * (size_t)(rows * width);
    i64 *out = malloc(2 * bytes);
    y = malloc(bytes), y2 = malloc(bytes), d = malloc(bytes), d2 = malloc(bytes);
    EACH(i, rows * width) y[i] = y2[i] = 7919 * (i + 1) % 1000003, d[i] = d2[i] = (double)y[i] / 8;
    EACH(j, width) v[j] = 104729 * (j + 1) % 1000003;
    EACH(j, 3) picks[j] = v[j] % 23;
    for (size_t n = 0; n < sizeof operations / sizeof *operations; n++) {
        if (strcmp(operations[n].name, argv[1])) continue;
        Shape shape = {0};
        double best = 1e9;
        EACH(round, ROUNDS) {
            double start = now();
            shape = operations[n].run(out);
            double took = now() - start;
            best = took < best ? took : best;
        }
        i64 lengths = 0, leaves = 0;
        EACH(r, shape.count) lengths += (1 + (r + 1) % 97) * shape.length;
        EACH(i, shape.count * shape.length) leaves += (1 + (i + 1) % 97) * 64 * out[i];
        printf("%" PRId64 " %" PRId64 " %" PRId64 "\n%.9f\n", shape.count * shape.length, lengths, leaves, best);
        return 0;
    }
    return ABSENT;
}
