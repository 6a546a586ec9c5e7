/* Run N requests through a write-back cache that evicts the least recently used page. */
#include "../unseen/rnd.h"
enum { PAGES = 4096, CAPACITY = 256, HEAD = PAGES + 1 /* the sentinel of a circular list */ };
static int next[HEAD + 1], prev[HEAD + 1];
static char cached[HEAD], dirty[HEAD];
static long used, hits, flushes;

static void unlink_page(int p) { next[prev[p]] = next[p], prev[next[p]] = prev[p]; }

static void push_front(int p) {
    int first = next[HEAD];
    next[p] = first, prev[p] = HEAD;
    prev[first] = next[HEAD] = p;
}

static void evict(void) {
    int victim = prev[HEAD];
    unlink_page(victim);
    flushes += dirty[victim];
    cached[victim] = dirty[victim] = 0;
    used--;
}

static void touch(int p, int writes) {
    if (cached[p]) {
        hits++;
        unlink_page(p);
    } else {
        if (used == CAPACITY) evict();
        cached[p] = 1;
        used++;
    }
    push_front(p);
    if (writes) dirty[p] = 1;
}

/* Three requests in four go to 200 hot pages. */
static int choose(long i) { return 1 + (rnd(3 * i) % 4 ? rnd(1 + 3 * i) % 200 : rnd(1 + 3 * i) % PAGES); }

int main(int argc, char **argv) {
    long n = atol(argv[1]), present = 0, sum = 0;
    next[HEAD] = prev[HEAD] = HEAD;
    for (long i = 1; i <= n; i++) touch(choose(i), rnd(2 + 3 * i) % 5 == 0);
    for (int p = 1; p <= PAGES; p++) present += cached[p], sum += dirty[p] * p;
    if (present != used) return fputs("the count of pages is wrong\n", stderr), 1;
    printf("%ld\n", hits + 1000 * flushes + sum);
}
