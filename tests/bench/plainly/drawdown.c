/* Test moving-average crossover rules on N prices: profit, trades and worst drawdown. */
#include "../unseen/rnd.h"
enum { LONGEST = 200 };

int main(int argc, char **argv) {
    long n = atol(argv[1]), check = 0, now = 10000000;
    long *price = malloc((n + 1) * sizeof *price), *total = malloc((n + 1) * sizeof *total);
    total[0] = 0;
    for (long i = 1; i <= n; i++) {
        price[i] = now += rnd(i) % 201 - 100;
        if (now <= 0) return fputs("a price is not positive\n", stderr), 1;
        total[i] = total[i - 1] + now;
    }
    static const int rules[4][2] = {{5, 20}, {10, 50}, {20, 100}, {50, 200}};
    for (int r = 0; r < 4; r++) {
        long fast = rules[r][0], slow = rules[r][1], equity = 0, peak = 0, worst = 0, trades = 0;
        int before = 0;
        for (long i = LONGEST; i < n; i++) {
            int held = slow * (total[i] - total[i - fast]) > fast * (total[i] - total[i - slow]);
            if (held != before) trades++, equity -= 2;
            if (held) equity += price[i + 1] - price[i];
            if (equity > peak) peak = equity;
            if (peak - equity > worst) worst = peak - equity;
            before = held;
        }
        check = (31 * check + labs(equity) + 3 * trades + 7 * worst) % 1000000007;
    }
    printf("%ld\n", check);
}
