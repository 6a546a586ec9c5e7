/* Equalize the histogram of a dull N by N image, sharpen it, and sum its profiles. */
#include "../unseen/rnd.h"

static void fail(const char *why) { fprintf(stderr, "%s\n", why); exit(1); }

static void equalize(unsigned char *pixels, long total) {
    long below[256] = {0}, darkest = 0;
    unsigned char levels[256];
    for (long i = 0; i < total; i++) below[pixels[i]]++;
    for (int v = 1; v < 256; v++) below[v] += below[v - 1];
    for (int v = 0; !darkest; v++) darkest = below[v];
    if (total == darkest) fail("the image is flat");
    for (int v = 0; v < 256; v++) levels[v] = below[v] ? 255 * (below[v] - darkest) / (total - darkest) : 0;
    for (long i = 0; i < total; i++) pixels[i] = levels[pixels[i]];
}

static long weighted(const long *v, long n) {
    long sum = 0;
    for (long i = 0; i < n; i++) sum += v[i] * (1 + (i + 1) % 97);
    return sum;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), clipped = 0;
    unsigned char *image = malloc(n * n);
    long *rows = calloc(n, sizeof *rows), *columns = calloc(n, sizeof *columns);
    for (long i = 0; i < n; i++)
        for (long j = 0; j < n; j++) image[i * n + j] = 60 + 40 * (i + j + 2) / n + rnd(i * n + j + 1) % 24;
    equalize(image, n * n);
    if (!memchr(image, 255, n * n)) fail("the range is not full");
    for (long i = 0; i < n; i++) {
        const unsigned char *row = image + i * n, *up = image + (i + n - 1) % n * n, *down = image + (i + 1) % n * n;
        for (long j = 0; j < n; j++) {
            int v = 5 * row[j] - up[j] - down[j] - row[j ? j - 1 : n - 1] - row[j + 1 < n ? j + 1 : 0];
            v = v < 0 ? 0 : v > 255 ? 255 : v;
            clipped += v == 0 || v == 255;
            rows[i] += v;
            columns[j] += v;
        }
    }
    printf("%ld\n", clipped + weighted(rows, n) + 3 * weighted(columns, n));
}
