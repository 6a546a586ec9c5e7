// Grades N pupils on their marks, with a penalty for late work and the lowest quarter of the marks dropped.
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
    for (int i = 0; i < n; i++) start[i + 1] = start[i] + 4 + hash(i) % 17;
    int total = start[n];
    int *marks = malloc(total * sizeof *marks), *late = malloc(total * sizeof *late);
    for (int i = 0; i < n; i++) {
        int ability = 40 + hash(n + i) % 41;
        for (int k = start[i]; k < start[i + 1]; k++) {
            int mark = ability + hash(2 * n + k) % 35, days = hash(2 * n + total + k) % 16 - 12;
            marks[k] = mark < 100 ? mark : 100;
            late[k] = days > 0 ? days : 0;
        }
    }
    long grades[5] = {0}, averages = 0, honours = 0;
    for (int i = 0; i < n; i++) {
        int sorted[20], count = 0, punctual = 1, sum = 0;
        for (int k = start[i]; k < start[i + 1]; k++) {
            int net = marks[k] - 10 * late[k], j = count++;
            if (net < 0) net = 0;
            for (; j > 0 && sorted[j - 1] > net; j--) sorted[j] = sorted[j - 1];
            sorted[j] = net;
            punctual &= late[k] == 0;
        }
        for (int j = count / 4; j < count; j++) sum += sorted[j];
        int average = sum / (count - count / 4);
        int grade = (average >= 60) + (average >= 70) + (average >= 80) + (average >= 90);
        grades[grade]++;
        averages += average;
        honours += punctual && grade == 4;
    }
    for (int g = 0; g < 5; g++) printf("%ld ", grades[g]);
    printf("%ld %ld\n", averages, honours);
    return 0;
}
