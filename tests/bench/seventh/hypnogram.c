// Scores N nights of sleep stages: time to fall asleep, waking after that, long bouts of dreaming, and changes of stage.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *start = malloc((n + 1) * sizeof *start);
    start[0] = 0;
    for (int i = 0; i < n; i++) start[i + 1] = start[i] + 600 + hash(i) % 400;
    char *stages = malloc(start[n]);
    for (int i = 0; i < n; i++)
        for (int j = start[i], stage = 0; j < start[i + 1]; j++) {
            int h = hash(n + j);
            if (h % 12 == 0) stage += 1 + h / 12 % 3;
            stages[j] = "WLDR"[stage % 4];
        }
    long latency = 0, waking = 0, dreams = 0, longest = 0, bouts = 0, jolts = 0, efficiency = 0;
    for (int i = 0; i < n; i++) {
        const char *night = stages + start[i];
        int epochs = start[i + 1] - start[i], from = 0, to = epochs, asleep = 0, best = 0;
        while (from < epochs && night[from] == 'W') from++;
        while (to > from && night[to - 1] == 'W') to--;
        for (int j = from; j < to; j++) asleep += night[j] != 'W';
        for (int j = 0, k; j < epochs; j = k) {
            for (k = j + 1; k < epochs && night[k] == night[j]; k++) {}
            bouts++;
            jolts += night[j] == 'D' && k < epochs && night[k] == 'W';
            if (night[j] == 'R') {
                dreams += k - j >= 10;
                if (k - j > best) best = k - j;
            }
        }
        latency += from, waking += to - from - asleep, longest += best, efficiency += 100 * asleep / epochs;
    }
    printf("%ld %ld %ld %ld %ld %ld %ld\n", latency, waking, dreams, longest, bouts, jolts, efficiency);
    return 0;
}
