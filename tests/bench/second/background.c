// The median background of 15 video frames of N by N pixels: its sum, the moving pixels, and the frame with the most.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

int main(int argc, char **argv) {
    long n = atol(argv[1]), area = n * n, sum = 0, total = 0, most = -1, busiest = 0;
    unsigned char *video = malloc(15 * area), *back = malloc(area);
    for (long i = 0; i < 15 * area; i++) video[i] = hash(i + 1) % 256;
    for (long p = 0; p < area; p++) {
        int s[15];
        for (int f = 0; f < 15; f++) {
            int v = video[f * area + p], j = f;
            for (; j > 0 && s[j - 1] > v; j--) s[j] = s[j - 1];
            s[j] = v;
        }
        sum += back[p] = s[7];
    }
    for (int f = 0; f < 15; f++) {
        long moving = 0;
        for (long p = 0; p < area; p++) moving += abs(video[f * area + p] - back[p]) > 100;
        total += moving;
        if (moving > most) most = moving, busiest = f + 1;
    }
    printf("%ld %ld %ld\n", sum, total, busiest);
}
