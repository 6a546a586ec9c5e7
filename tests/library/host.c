/* Calls librows.so and libother.so as a C program would: host CHECK. It prints "ok" if the check holds. */
#include "other.h"
#include "rows.h"

#include <malloc.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHECK(truth) ((truth) ? (void)0 : (printf("line %d: %s\n", __LINE__, rows_last_error()), exit(1)))

typedef int Monadic(const struct CarrierArgument *, int64_t, const struct ArrowSchema *, struct ArrowArray *,
                    struct ArrowSchema *);

static void keep_array(struct ArrowArray *array) { (void)array; }
static void keep_schema(struct ArrowSchema *schema) { (void)schema; }

/* A large list of int64, and the result of a call on it. It points into itself. */
struct Column {
    struct ArrowSchema list_type, item_type, *child_type, out_schema;
    struct ArrowArray list, items, *child, out;
    const void *list_buffers[2], *item_buffers[2];
    struct CarrierArgument argument;
};

static void describe(struct Column *c, int64_t rows, const int64_t *offsets, const int64_t *items) {
    *c = (struct Column){
        .list_type = {.format = "+L", .n_children = 1, .children = &c->child_type, .release = keep_schema},
        .item_type = {.format = "l", .release = keep_schema},
        .list = {.length = rows, .n_buffers = 2, .buffers = c->list_buffers, .n_children = 1, .children = &c->child,
                 .release = keep_array},
        .items = {.length = offsets[rows], .n_buffers = 2, .buffers = c->item_buffers, .release = keep_array},
        .child_type = &c->item_type,
        .child = &c->items,
        .list_buffers = {NULL, offsets},
        .item_buffers = {NULL, items},
        .argument = {&c->list_type, &c->list, 1, 0},
    };
}

static int call(Monadic *function, struct Column *c) { return function(&c->argument, 0, NULL, &c->out, &c->out_schema); }

static const int64_t *leaves(const struct ArrowArray *array) {
    return array->n_children ? leaves(array->children[0]) : array->buffers[1];
}

static void *release(void *column) {
    struct Column *c = column;
    c->out.release(&c->out);
    c->out_schema.release(&c->out_schema);
    CHECK(!c->out.release && !c->out_schema.release);
    return NULL;
}

static int64_t first_leaf(Monadic *function, struct Column *c) {
    CHECK(call(function, c) == 0);
    int64_t leaf = leaves(&c->out)[0];
    release(c);
    return leaf;
}

static void fails(Monadic *function, struct Column *c, const char *words) {
    CHECK(call(function, c) == 1 && strstr(rows_last_error(), words) && !c->out.release);
}

static const int64_t OFFSETS[] = {0, 0, 3, 3, 5, 5}, ITEMS[] = {7, 8, 7, 0, 0};

static void values(void) {
    struct Column c, kept;
    CHECK(rows_load_library() == 0 && rows_load_library() == 0);
    describe(&kept, 5, OFFSETS, ITEMS);
    CHECK(call(rows_REMDUP, &kept) == 0);
    describe(&c, 5, OFFSETS, ITEMS);
    for (int round = 0; round < 100; round++) {
        CHECK(first_leaf(rows_SCALED, &c) == 70 && first_leaf(other_SCALED, &c) == 14);
    }
    CHECK(!strcmp(kept.out_schema.format, "+L") && !strcmp(kept.out_schema.children[0]->format, "l"));
    CHECK(kept.out.length == 5 && !memcmp(kept.out.buffers[1], (int64_t[]){0, 0, 2, 2, 3, 3}, 48));

    /* A consumer may move a child out, and release it later. */
    struct ArrowArray moved = *kept.out.children[0];
    kept.out.children[0]->release = NULL;
    release(&kept);
    CHECK(moved.length == 3 && !memcmp(moved.buffers[1], (int64_t[]){7, 8, 0}, 24));
    moved.release(&moved);
}

static void errors(void) {
    struct Column c;
    describe(&c, 5, OFFSETS, ITEMS);
    fails(rows_INVERSE, &c, "at [3][0]");
    CHECK(!*other_last_error());
    fails(rows_QUIT, &c, "cannot end");
    CHECK(rows_SUM(NULL, 0, NULL, &c.out, &c.out_schema) == 1 && rows_SUM(&c.argument, 0, NULL, NULL, NULL) == 1);
    CHECK(rows_SUM(&c.argument, -1, NULL, &c.out, &c.out_schema) == 1);
    c.item_buffers[0] = (uint8_t[]){0x1D}, c.items.null_count = -1;
    fails(rows_SUM, &c, "a null at [1][1]");
    c.item_buffers[0] = c.item_buffers[1] = NULL;
    fails(rows_SUM, &c, "a buffer is missing");
    c.items.length = 4;
    fails(rows_SUM, &c, "out of bounds");
    describe(&c, 2, (int64_t[]){0, 9, 5}, ITEMS);
    fails(rows_SUM, &c, "do not ascend");
    c.list.release = NULL;
    fails(rows_SUM, &c, "released");
    describe(&c, 5, OFFSETS, ITEMS);
    CHECK(first_leaf(rows_SCALED, &c) == 70);
}

/* A list of structs with the fields y and x, of which the second record is null. */
static void records(void) {
    struct Column c;
    describe(&c, 3, (int64_t[]){0, 2, 2, 3}, ITEMS);
    struct ArrowSchema y_type = c.item_type, x_type = c.item_type, *types[] = {&y_type, &x_type};
    struct ArrowArray y = c.items, x = c.items, *fields[] = {&y, &x};
    y_type.name = "y", y.buffers = (const void *[]){NULL, (int64_t[]){2, 3, 4}};
    x_type.name = "x", x.buffers = (const void *[]){NULL, (int64_t[]){10, 20, 30}};
    c.item_type.format = "+s", c.item_type.n_children = c.items.n_children = 2, c.items.n_buffers = 1;
    c.item_type.children = types, c.items.children = fields;
    CHECK(first_leaf(rows_DOT, &c) == 80);
    fails(rows_SUM, &c, "the type struct");

    c.item_buffers[0] = (uint8_t[]){0x5}, c.items.null_count = 1;
    fails(rows_DOT, &c, "a null at [0][1]");
    c.list_type.metadata = "\1\0\0\0" "\15\0\0\0" "carrier:nulls" "\4\0\0\0" "drop";
    CHECK(first_leaf(rows_DOT, &c) == 20);
    c.list_buffers[0] = (uint8_t[]){0x6}, c.list.null_count = 1;
    CHECK(call(rows_DOT, &c) == 0 && c.out.null_count == 1 && leaves(&c.out)[2] == 120);
    CHECK((*(const uint8_t *)c.out.buffers[0] & 7) == 6);
    release(&c);
    x.length = 2;
    fails(rows_DOT, &c, "out of bounds");
}

/* The library may not write to an argument, read past its last page, or use it after the call. */
static void borrowing(void) {
    enum { COUNT = 1 << 14, BYTES = COUNT * 8, GUARD = 1 << 16 };
    for (int64_t spare = 0; spare < 20; spare++) {
        char *pages = mmap(NULL, BYTES + 2 * GUARD, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        int64_t *items = (int64_t *)(pages + GUARD), count = COUNT - spare, offsets[] = {0, count - 1, count};
        CHECK(mprotect(items, BYTES, PROT_READ | PROT_WRITE) == 0);
        for (int at = 0; at < COUNT; at++) items[at] = 3;
        CHECK(mprotect(items, BYTES, PROT_READ) == 0);

        struct Column c, same;
        describe(&c, 2, offsets, items);
        CHECK(first_leaf(rows_SUM, &c) == 3 * (count - 1) && first_leaf(rows_REMDUP, &c) == 3);
        c.argument = (struct CarrierArgument){&c.item_type, &c.items, 1, 0};
        CHECK(first_leaf(rows_ZEROED, &c) == 0);
        first_leaf(rows_SWAP, &c);
        describe(&same, 2, offsets, items);
        CHECK(call(rows_SAME, &same) == 0);
        CHECK(munmap(pages, BYTES + 2 * GUARD) == 0);

        CHECK(leaves(&same.out)[count - 1] == 3);
        release(&same);
        describe(&c, 1, OFFSETS, ITEMS);
        CHECK(rows_SWAP(&c.argument, 0, &c.item_type, &c.out, &c.out_schema) == 0 && leaves(&c.out)[0] == 3 * count);
        release(&c);
    }
}

/* Each buffer has an allocation of just its size, so that a memory checker sees any read past it. */
static void exact_buffers(void) {
    for (int64_t rows = 700; rows < 200000; rows *= 200) {
        for (size_t shift = 0; shift <= 4; shift += 4) {
            int64_t count = rows / 2 * 3;
            char *offsets = malloc(shift + (rows + 1) * 8), *items = malloc(shift + count * 8), *text = malloc(count * 8);
            for (int64_t row = 0; row <= rows; row++) memcpy(offsets + shift + row * 8, &(int64_t){row / 2 * 3}, 8);
            for (int64_t at = 0; at < count; at++) memcpy(items + shift + at * 8, &(int64_t){at % 3 / 2 + 1}, 8);
            memset(text, 'a', count * 8);

            struct Column c;
            describe(&c, 0, OFFSETS, ITEMS);
            c.list.length = rows, c.list_buffers[1] = offsets + shift;
            c.items.length = count, c.item_buffers[1] = items + shift;
            CHECK(call(rows_SUM, &c) == 0 && leaves(&c.out)[rows - 2] == 0 && leaves(&c.out)[rows - 1] == 4);
            release(&c);
            CHECK(call(rows_REMDUP, &c) == 0 && c.out.children[0]->length == rows && leaves(&c.out)[rows - 1] == 2);
            release(&c);
            c.argument = (struct CarrierArgument){&c.item_type, &c.items, 1, 0};
            CHECK(first_leaf(rows_SUM, &c) == count / 3 * 4 && first_leaf(rows_SCALED, &c) == 10);

            const void *buffers[] = {NULL, (int32_t[]){0, count * 8 - 70, count * 8 - 3, count * 8}, text};
            c.item_type.format = "u";
            c.items = (struct ArrowArray){.length = 3, .n_buffers = 3, .buffers = buffers, .release = keep_array};
            CHECK(call(rows_REMDUP, &c) == 0 && !memcmp(c.out.buffers[2], "aaa", 3));
            release(&c);
            free(offsets), free(items), free(text);
        }
    }
}

/* The heap's limit is far below the size of the arguments. */
static void no_copy(void) {
    enum { COUNT = 1 << 22 };
    char *pages = mmap(NULL, COUNT * 8, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    struct Column c;
    describe(&c, 5, (int64_t[]){0, 5, COUNT - 9, COUNT - 1, COUNT, COUNT}, (int64_t *)pages);
    CHECK(first_leaf(rows_LENGTH, &c) == 5 && first_leaf(rows_SUM, &c) == 0);
    c.item_type.format = "g";
    CHECK(first_leaf(rows_LENGTH, &c) == 5);
    c.item_type.format = "i";
    fails(rows_LENGTH, &c, "WS FULL");

    const void *buffers[] = {NULL, (int32_t[]){0, 5, COUNT * 8 - 64, COUNT * 8}, pages};
    c.list_type = (struct ArrowSchema){.format = "u", .release = keep_schema};
    c.list = (struct ArrowArray){.length = 3, .n_buffers = 3, .buffers = buffers, .release = keep_array};
    CHECK(first_leaf(rows_LENGTH, &c) == 5);
}

static void *work(void *number) {
    struct Column c;
    for (int64_t round = 1; round <= 300; round++) {
        int64_t own = round * (intptr_t)number, items[] = {own, 1, 1, 1, 0};
        describe(&c, 5, OFFSETS, items);
        CHECK(first_leaf(rows_SCALED, &c) == 10 * own && first_leaf(other_SCALED, &c) == 2 * own);
        if ((intptr_t)number % 2) fails(rows_INVERSE, &c, "at [3][1]");
        else CHECK(!*rows_last_error());
    }
    /* The library's own stack is far larger than this thread's. */
    describe(&c, 1, (int64_t[]){0, 1}, (int64_t[]){100000});
    CHECK(first_leaf(rows_DEPTH, &c) == 100000);
    return NULL;
}

static void threads(void) {
    pthread_t workers[4];
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 1 << 18);
    struct Column c;
    describe(&c, 5, OFFSETS, ITEMS);
    CHECK(call(rows_REMDUP, &c) == 0);
    CHECK(pthread_create(workers, &small, release, &c) == 0 && pthread_join(workers[0], NULL) == 0);

    for (intptr_t n = 0; n < 4; n++) CHECK(pthread_create(workers + n, &small, work, (void *)(n + 1)) == 0);
    /* A child has none of the other threads, whatever they were doing. */
    for (int round = 0; round < 10; round++) {
        int status;
        if (fork() == 0) _exit(first_leaf(rows_SCALED, &c) != 70);
        CHECK(wait(&status) > 0 && status == 0);
    }
    for (int n = 0; n < 4; n++) pthread_join(workers[n], NULL);
}

static int64_t roll_in_child(struct Column *c) {
    int64_t *rolled = mmap(NULL, 8, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    int status;
    if (fork() == 0) *rolled = first_leaf(rows_ROLL, c), _exit(0);
    CHECK(wait(&status) > 0 && status == 0);
    return *rolled;
}

static void random_numbers(void) {
    struct Column c;
    describe(&c, 1, (int64_t[]){0, 1}, (int64_t[]){INT64_C(1) << 50});
    CHECK(rows_load_library() == 0 && roll_in_child(&c) != roll_in_child(&c));
    /* Neither a draw nor a local seed sets the global one. */
    first_leaf(rows_ROLL, &c), first_leaf(rows_SEEDED_ROLL, &c);
    CHECK(roll_in_child(&c) != roll_in_child(&c));
    first_leaf(rows_SEED, &c);
    int64_t rolled = roll_in_child(&c);
    CHECK(rolled == first_leaf(rows_ROLL, &c));
}

/* The host leaves SIGPIPE as it is, so that one would end it. */
static void closed_pipe(void) {
    struct Column c;
    int ends[2], out = dup(1);
    describe(&c, 5, OFFSETS, ITEMS);
    CHECK(pipe(ends) == 0 && close(ends[0]) == 0 && dup2(ends[1], 1) == 1);
    int status = call(rows_SAY, &c);
    CHECK(dup2(out, 1) == 1 && status == 1 && strstr(rows_last_error(), "standard output: broken pipe"));
    CHECK(first_leaf(rows_SCALED, &c) == 70);
}

static size_t bytes_in_use(void) {
    size_t pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fscanf(file, "%zu", &pages) == 1 && fclose(file) == 0);
    return pages * (size_t)getpagesize() + mallinfo2().uordblks;
}

static void no_leak(void) {
    static int64_t items[20000] = {1};
    Monadic *functions[] = {rows_REMDUP, rows_SUM, rows_SAME, rows_SWAP, rows_INVERSE, rows_POSITIVE};
    size_t before = 0;
    for (int round = -12000; round < 100000; round++) {
        struct Column c;
        before = round == 0 ? bytes_in_use() : before;
        describe(&c, 3, (int64_t[]){0, 2, 2, round % 1000 < 6 && round % 1000 > -6 ? 20000 : 600}, items);
        Monadic *function = functions[abs(round) % 6];
        if (function == rows_INVERSE) fails(function, &c, "DOMAIN ERROR");
        else first_leaf(function, &c);
    }
    /* One lost allocation in each call of one function would be twice this. */
    CHECK(bytes_in_use() < before + 100000 / 6 * 16);
}

int main(int count, char **arguments) {
    struct {
        const char *name;
        void (*run)(void);
    } checks[] = {{"values", values},   {"errors", errors},   {"borrowing", borrowing},
                  {"no_copy", no_copy}, {"threads", threads}, {"no_leak", no_leak},
                  {"random_numbers", random_numbers}, {"exact_buffers", exact_buffers}, {"closed_pipe", closed_pipe},
                  {"records", records}};
    for (size_t n = 0; n < sizeof checks / sizeof *checks; n++) {
        if (count == 2 && !strcmp(arguments[1], checks[n].name)) {
            checks[n].run();
            puts("ok");
        }
    }
}
