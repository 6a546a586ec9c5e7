// Runs 100 steps of Gray-Scott reaction and diffusion on an N by N torus.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static double laplace(const double *a, int n, int i, int j) {
    int up = i ? i - 1 : n - 1, down = i + 1 < n ? i + 1 : 0;
    int left = j ? j - 1 : n - 1, right = j + 1 < n ? j + 1 : 0;
    return a[i * n + right] + a[i * n + left] + a[down * n + j] + a[up * n + j] - 4 * a[i * n + j];
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    size_t bytes = sizeof(double) * n * n;
    double *u = malloc(bytes), *v = malloc(bytes), *nu = malloc(bytes), *nv = malloc(bytes);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            int seed = hash(n * (i / 6) + j / 6) % 5 == 0;
            u[i * n + j] = 1 - 0.5 * seed;
            v[i * n + j] = 0.25 * seed;
        }
    const double feed = 0.035, kill = 0.06;
    for (int step = 0; step < 100; step++) {
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) {
                int k = i * n + j;
                double reaction = u[k] * v[k] * v[k];
                nu[k] = u[k] + 0.16 * laplace(u, n, i, j) + feed * (1 - u[k]) - reaction;
                nv[k] = v[k] + 0.08 * laplace(v, n, i, j) + reaction - (feed + kill) * v[k];
            }
        double *t = u; u = nu; nu = t;
        t = v; v = nv; nv = t;
    }
    double su = 0, sv = 0;
    long spots = 0;
    for (int k = 0; k < n * n; k++) {
        su += u[k];
        sv += v[k];
        spots += v[k] > 0.2;
    }
    printf("%ld %ld %ld\n", (long)su, (long)sv, spots);
    return 0;
}
