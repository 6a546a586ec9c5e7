// Counts the pairs of products bought together in N baskets: all pairs, the distinct ones, and the commonest with its count.
#include <stdio.h>
#include <stdlib.h>

static long hash(long i) {
    unsigned long x = i * 2654435761UL;
    return (x ^ x >> 15) * 6364136223846793005UL >> 40;
}

static int count[500 * 500];

int main(int argc, char **argv) {
    long n = atol(argv[1]), at = n, pairs = 0, distinct = 0;
    for (long i = 0; i < n; i++) {
        int len = 1 + hash(i) % 14, items[14], size = 0;
        for (int j = 0; j < len; j++) {
            long h = hash(at++);
            int a = h % 500, b = h / 500 % 500, item = a < b ? a : b, k = 0;
            while (k < size && items[k] != item) k++;
            if (k == size) items[size++] = item;
        }
        for (int j = 0; j < size; j++)
            for (int k = 0; k < size; k++)
                if (items[j] < items[k]) count[500 * items[j] + items[k]]++, pairs++;
    }
    int top = 0;
    for (int p = 0; p < 500 * 500; p++) {
        distinct += count[p] > 0;
        if (count[p] > count[top]) top = p;
    }
    printf("%ld %ld %d %d %d\n", pairs, distinct, top / 500, top % 500, count[top]);
}
