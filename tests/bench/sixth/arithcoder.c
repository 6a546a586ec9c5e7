// Compresses N bytes bit by bit with an adaptive binary arithmetic coder.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static int encode(const unsigned char *bytes, int count, unsigned char *out) {
    unsigned odds[256], low = 0, high = 4294967295u;
    int length = 0;
    for (int c = 0; c < 256; c++) odds[c] = 2048;
    for (int i = 0; i < count; i++)
        for (int k = 7, context = 1; k >= 0; k--) {
            int bit = bytes[i] >> k & 1;
            unsigned mid = low + odds[context] * ((high - low) / 4096);
            if (bit) high = mid, odds[context] += (4096 - odds[context]) / 32;
            else low = mid + 1, odds[context] -= odds[context] / 32;
            context = 2 * context + bit;
            while (low >> 24 == high >> 24) {
                out[length++] = low >> 24;
                low <<= 8;
                high = high << 8 | 255;
            }
        }
    for (int k = 24; k >= 0; k -= 8) out[length++] = low >> k;
    return length;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    unsigned char *data = malloc(n), *packed = malloc(2 * n + 16);
    for (int i = 0; i < n; i++) {
        int h = hash(i), least = h % 256;
        if (h / 256 % 256 < least) least = h / 256 % 256;
        data[i] = h / 65536 < least ? h / 65536 : least;
    }
    int length = encode(data, n, packed);
    long checksum = 0;
    for (int i = 0; i < length; i++) checksum += packed[i] * (1 + i % 251);
    printf("%d %ld\n", length, checksum);
    return 0;
}
