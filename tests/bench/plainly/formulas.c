/* Write N random formulas, and evaluate each by recursive descent, modulo 10007. */
#include "../unseen/rnd.h"
#include <setjmp.h>
enum { MODULUS = 10007 };
static char text[256], *end, *at;
static long drawn, total, failed;
static jmp_buf on_error;

static int roll(int limit) { return rnd(++drawn) % limit; }

static void emit(int depth) {
    if (depth == 0 || roll(5) == 0) {
        *end++ = '0' + roll(10);
        if (roll(3)) *end++ = '0' + roll(10);
        return;
    }
    int bracketed = roll(2);
    if (bracketed) *end++ = '(';
    emit(depth - 1);
    *end++ = "++--***/"[roll(8)];
    emit(depth - 1);
    if (bracketed) *end++ = ')';
}

static long expression(void);

static long factor(void) {
    long r = 0;
    if (*at == '(') {
        at++;
        r = expression();
        if (*at++ != ')') longjmp(on_error, 1);
    } else
        while (*at >= '0' && *at <= '9') r = 10 * r + *at++ - '0';
    return r;
}

static long term(void) {
    long r = factor();
    while (*at == '*' || *at == '/') {
        char op = *at++;
        long right = factor();
        if (op == '*') r = r * right % MODULUS;
        else if (right == 0) longjmp(on_error, 1);
        else r /= right;
    }
    return r;
}

static long expression(void) {
    long r = term();
    while (*at == '+' || *at == '-') {
        char op = *at++;
        long right = term();
        r = (op == '+' ? r + right : r - right + MODULUS) % MODULUS;
    }
    return r;
}

static void evaluate(void) {
    at = text;
    if (setjmp(on_error)) failed++;
    else total += expression();
}

int main(int argc, char **argv) {
    for (long n = atol(argv[1]); n > 0; n--) {
        end = text;
        emit(5);
        *end = ';';
        evaluate();
    }
    printf("%ld\n", total + 1000003 * failed);
}
