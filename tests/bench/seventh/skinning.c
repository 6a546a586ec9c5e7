// Poses a mesh of N vertices, each blended from four bones, for 20 frames, and sums its bounding boxes.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { BONES = 32, FRAMES = 20 };

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    double (*p)[4] = malloc(n * sizeof *p), (*w)[4] = malloc(n * sizeof *w), (*q)[3] = malloc(n * sizeof *q);
    int (*bone)[4] = malloc(n * sizeof *bone);
    for (int i = 0; i < n; i++) {
        double total = 0;
        for (int k = 0; k < 3; k++) p[i][k] = (hash(3 * i + k) % 2001 - 1000) / 100.0;
        p[i][3] = 1;
        for (int k = 0; k < 4; k++) {
            bone[i][k] = hash(3 * n + 4 * i + k) % BONES;
            total += w[i][k] = 1 + hash(7 * n + 4 * i + k) % 100;
        }
        for (int k = 0; k < 4; k++) w[i][k] /= total;
    }
    double box[3] = {0}, centre[3] = {0};
    for (int f = 0; f < FRAMES; f++) {
        struct { double m[3][4]; } pose[BONES];
        for (int b = 0; b < BONES; b++) {
            double a = 0.01 * ((1 + f) * (1 + b)), c = cos(a), s = sin(a);
            double m[3][4] = {{c, -s, 0, a}, {s, c, 0, 2 * s}, {0, 0, 1, 3 * c}};
            memcpy(pose[b].m, m, sizeof m);
        }
        for (int i = 0; i < n; i++) {
            double blend[3][4] = {{0}};
            for (int k = 0; k < 4; k++)
                for (int r = 0; r < 3; r++)
                    for (int c = 0; c < 4; c++) blend[r][c] += w[i][k] * pose[bone[i][k]].m[r][c];
            for (int r = 0; r < 3; r++) {
                double sum = 0;
                for (int c = 0; c < 4; c++) sum += blend[r][c] * p[i][c];
                q[i][r] = sum;
            }
        }
        for (int r = 0; r < 3; r++) {
            double low = 1e300, high = -1e300, sum = 0;
            for (int i = 0; i < n; i++) {
                if (q[i][r] < low) low = q[i][r];
                if (q[i][r] > high) high = q[i][r];
                sum += q[i][r];
            }
            box[r] += high - low;
            centre[r] += sum / n;
        }
    }
    for (int r = 0; r < 3; r++) printf("%ld ", (long)(0.5 + 1000 * box[r]));
    for (int r = 0; r < 3; r++) printf("%ld%c", (long)(0.5 + 1000 * fabs(centre[r])), r < 2 ? ' ' : '\n');
    return 0;
}
