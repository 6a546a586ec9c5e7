// Encodes N messages of bytes in Base64, decodes them again, and counts those that come back whole.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t hash(uint32_t x) {
    x *= 2654435761u;
    x = (x ^ (x >> 15)) * 1540483477u;
    return x ^ (x >> 13);
}

static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
static int value[256];

static int encode(const uint8_t *in, int size, char *out) {
    int o = 0;
    for (int i = 0; i < size; i += 3) {
        int second = i + 1 < size, third = i + 2 < size;
        int word = in[i] << 16 | (second ? in[i + 1] << 8 : 0) | (third ? in[i + 2] : 0);
        out[o++] = alphabet[word >> 18];
        out[o++] = alphabet[word >> 12 & 63];
        out[o++] = second ? alphabet[word >> 6 & 63] : '=';
        out[o++] = third ? alphabet[word & 63] : '=';
    }
    return o;
}

static int decode(const char *in, int size, uint8_t *out) {
    int o = 0;
    for (int i = 0; i < size; i += 4) {
        int word = 0;
        for (int k = 0; k < 4; k++) word = word << 6 | value[(uint8_t)in[i + k]];
        out[o++] = word >> 16;
        if (in[i + 2] != '=') out[o++] = word >> 8;
        if (in[i + 3] != '=') out[o++] = word;
    }
    return o;
}

int main(int argc, char **argv) {
    if (argc < 2) return 1;
    int n = atoi(argv[1]);
    if (n < 1) return 1;
    int *start = calloc(n + 1, sizeof *start);
    for (int m = 0; m < n; m++) start[m + 1] = start[m] + 1 + hash(600000000 + m) % 90;
    uint8_t *bytes = malloc(start[n]);
    for (int i = 0; i < start[n]; i++) bytes[i] = hash(i) % 256;

    for (int i = 0; i < 64; i++) value[(uint8_t)alphabet[i]] = i;
    long length = 0, pads = 0, codes = 0, whole = 0;
    for (int m = 0; m < n; m++) {
        char text[128];
        uint8_t back[96];
        int size = start[m + 1] - start[m];
        int coded = encode(bytes + start[m], size, text);
        length += coded;
        for (int i = 0; i < coded; i++) {
            pads += text[i] == '=';
            codes += text[i];
        }
        whole += decode(text, coded, back) == size && memcmp(back, bytes + start[m], size) == 0;
    }
    printf("%ld %ld %ld %ld\n", length, pads, codes, whole);
    return 0;
}
