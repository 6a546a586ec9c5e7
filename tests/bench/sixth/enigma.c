// Enciphers N letters on an Enigma machine with three stepping rotors and a plugboard.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static const char *wirings[3] = {"EKMFLGDQVZNTOWYHXUSPAIBRCJ", "AJDKSIRUXBLHWTMCQGZNPYFVOE", "BDFHJLCPRTXVZNYEIWGAKMUSQO"};
static const char *reflector = "YRUHQSLDPXNGOKMIEBFZCWVJAT", *plugs = "BADCEFHGIKJLMNPOQRTSUVWXZY", *notch = "QEV";

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int rotors[3][26], inverses[3][26], position[3] = {3, 11, 20};
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 26; c++) {
            rotors[r][c] = wirings[r][c] - 'A';
            inverses[r][rotors[r][c]] = c;
        }
    char *plain = malloc(n), *cipher = malloc(n);
    for (int i = 0; i < n; i++) plain[i] = 'A' + hash(i) % 26;
    for (int i = 0; i < n; i++) {
        if (position[1] == notch[1] - 'A') {
            position[0] = (position[0] + 1) % 26;
            position[1] = (position[1] + 1) % 26;
        } else if (position[2] == notch[2] - 'A') {
            position[1] = (position[1] + 1) % 26;
        }
        position[2] = (position[2] + 1) % 26;
        int c = plugs[plain[i] - 'A'] - 'A';
        for (int r = 2; r >= 0; r--) c = (rotors[r][(c + position[r]) % 26] + 26 - position[r]) % 26;
        c = reflector[c] - 'A';
        for (int r = 0; r < 3; r++) c = (inverses[r][(c + position[r]) % 26] + 26 - position[r]) % 26;
        cipher[i] = plugs[c];
    }
    long es = 0, same = 0, checksum = 0;
    for (int i = 0; i < n; i++) {
        es += cipher[i] == 'E';
        same += cipher[i] == plain[i];
        checksum += cipher[i] * (1 + i % 97);
    }
    printf("%ld %ld %ld\n", es, same, checksum);
    return 0;
}
