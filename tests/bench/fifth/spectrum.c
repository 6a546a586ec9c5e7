// Finds the strongest frequency in each of N frames of 256 samples, by a constant-geometry FFT.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    const double pi = acos(-1);
    int (*signal)[256] = malloc(n * sizeof *signal);
    for (int f = 0; f < n; f++) {
        int tone = 3 + hash(f) % 120;
        for (int t = 0; t < 256; t++)
            signal[f][t] = hash(f * 256 + t) % 101 - 50 + 8 * (tone * t % 16) - 60;
    }
    double window[256], cosine[8][128], sine[8][128];
    int reversed[128];
    for (int t = 0; t < 256; t++) window[t] = 0.5 - 0.5 * cos(pi * t / 128);
    for (int k = 0; k < 128; k++) {
        reversed[k] = 0;
        for (int s = 0; s < 8; s++) {
            double angle = -pi * (k >> s << s) / 128;
            cosine[s][k] = cos(angle);
            sine[s][k] = sin(angle);
            reversed[k] = 2 * reversed[k] + (k >> s & 1);
        }
    }
    long peaks = 0;
    double total = 0;
    for (int f = 0; f < n; f++) {
        double re[256], im[256], nre[256], nim[256];
        for (int t = 0; t < 256; t++) {
            re[t] = signal[f][t] * window[t];
            im[t] = 0;
        }
        for (int s = 0; s < 8; s++) {
            for (int k = 0; k < 128; k++) {
                double dr = re[k] - re[k + 128], di = im[k] - im[k + 128];
                nre[2 * k] = re[k] + re[k + 128];
                nim[2 * k] = im[k] + im[k + 128];
                nre[2 * k + 1] = dr * cosine[s][k] - di * sine[s][k];
                nim[2 * k + 1] = dr * sine[s][k] + di * cosine[s][k];
            }
            memcpy(re, nre, sizeof re);
            memcpy(im, nim, sizeof im);
        }
        int peak = 0;
        double best = -1;
        for (int k = 0; k < 128; k++) {
            int r = reversed[k];
            double power = re[r] * re[r] + im[r] * im[r];
            total += power;
            if (power > best) best = power, peak = k;
        }
        peaks += peak;
    }
    printf("%ld %ld\n", peaks, (long)(total / 1e6));
    return 0;
}
