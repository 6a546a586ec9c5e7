/* Compress N blocks of 256 samples by an integer Haar transform, and measure the loss. */
#include "../unseen/rnd.h"
enum { DEPTH = 8 };

/* A mean for each block, then the details from the coarsest to the finest. */
static void forward(const int *signal, int *terms, int *smooth, long length) {
    const int *from = signal;
    for (int level = 0; level < DEPTH; level++, from = smooth) {
        length /= 2;
        for (long i = 0; i < length; i++) {
            int detail = from[2 * i] - from[2 * i + 1];
            smooth[i] = from[2 * i + 1] + (detail >> 1);
            terms[length + i] = detail;
        }
    }
    memcpy(terms, smooth, length * sizeof *terms);
}

static void inverse(const int *terms, int *smooth, long count) {
    memcpy(smooth, terms, count * sizeof *terms);
    for (int level = 0; level < DEPTH; level++, count *= 2)
        for (long i = count - 1; i >= 0; i--) {
            int detail = terms[count + i], second = smooth[i] - (detail >> 1);
            smooth[2 * i] = second + detail;
            smooth[2 * i + 1] = second;
        }
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), length = 256 * n, kept = 0, squares = 0, worst = 0;
    int *signal = malloc(length * sizeof(int)), *terms = malloc(length * sizeof(int)), *work = malloc(length * sizeof(int));
    for (long t = 1; t <= length; t++) signal[t - 1] = 3 * labs(500 - t % 1000) + rnd(t) % 32;
    forward(signal, terms, work, length);
    inverse(terms, work, n);
    if (memcmp(signal, work, length * sizeof(int))) return fputs("the transform loses data\n", stderr), 1;
    for (long i = 0; i < length; i++) {
        int keep = abs(terms[i]) >= 16;
        kept += keep;
        terms[i] *= keep;
    }
    inverse(terms, work, n);
    for (long i = 0; i < length; i++) {
        long error = labs(signal[i] - work[i]);
        squares += error * error;
        if (error > worst) worst = error;
    }
    printf("%ld\n", squares + 7 * kept + worst);
}
