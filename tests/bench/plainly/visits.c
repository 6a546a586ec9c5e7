/* Cut N clicks into visits, which end after half an hour's pause, and sum them up. */
#include "../unseen/rnd.h"
enum { PAUSE = 1800, CART = 7, CHECKOUT = 8 };
typedef struct { int user, time, page, serial; } Click;

static int by_user_and_time(const void *p, const void *q) {
    const Click *a = p, *b = q;
    if (a->user != b->user) return a->user - b->user;
    return a->time != b->time ? a->time - b->time : a->serial - b->serial;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), duration = 0, bounces = 0, variety = 0, sales = 0, visits = 0, counted = 0;
    Click *c = malloc(n * sizeof *c);
    for (long i = 1; i <= n; i++)
        c[i - 1] = (Click){rnd(4 * i) % (1 + n / 40), rnd(4 * i + 1) % 43200, 1 + rnd(4 * i + 2) % 8, i};
    qsort(c, n, sizeof *c, by_user_and_time);
    for (long start = 0, end; start < n; start = end) {
        char seen[CHECKOUT + 1] = {0};
        int converts = 0;
        end = start;
        do {
            int page = c[end++].page;
            variety += !seen[page];
            seen[page] = 1;
            converts |= page == CHECKOUT && seen[CART];
        } while (end < n && c[end].user == c[start].user && c[end].time - c[end - 1].time <= PAUSE);
        duration += c[end - 1].time - c[start].time;
        bounces += end - start == 1;
        sales += converts;
        counted += end - start;
        visits++;
    }
    if (counted != n) return fputs("clicks were lost\n", stderr), 1;
    printf("%ld\n", duration + 3 * bounces + 5 * variety + 7 * sales + 11 * visits);
}
