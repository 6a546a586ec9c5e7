// Writes N random arithmetic expressions, and evaluates them modulo a prime by recursive descent.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

enum { PRIME = 1000003 };

static long seed = 2024, length, capacity, at;
static char *text;

static int below(int limit) {
    seed = seed * 48271 % 2147483647;
    return seed % limit;
}

static void put(char c) {
    if (length == capacity) text = realloc(text, capacity = 2 * capacity + 64);
    text[length++] = c;
}

static void write_expression(int depth) {
    int terms = 2 + below(3);
    for (int k = 0; k < terms; k++) {
        if (k > 0) put("+-*"[below(3)]);
        if (depth > below(6)) {
            put('(');
            write_expression(depth - 1);
            put(')');
        } else {
            put('1' + below(9));
            put('0' + below(10));
        }
    }
}

static long sum(void);

static long factor(void) {
    long r = 0;
    if (text[at] == '(') {
        at++;
        r = sum();
        at++;
        return r;
    }
    while (isdigit(text[at])) r = 10 * r + text[at++] - '0';
    return r;
}

static long product(void) {
    long r = factor();
    while (text[at] == '*') {
        at++;
        r = r * factor() % PRIME;
    }
    return r;
}

static long sum(void) {
    long r = product();
    while (text[at] == '+' || text[at] == '-') {
        int sign = text[at++] == '-' ? -1 : 1;
        r = (r + sign * product() + PRIME) % PRIME;
    }
    return r;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    for (int i = 0; i < n; i++) {
        write_expression(4);
        put(';');
    }
    long total = 0;
    for (; at < length; at++) total += sum();
    printf("%ld %ld\n", length, total);
    return 0;
}
