// Sets the payments of N customers against their oldest bills first, and ages what is still owed.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

typedef struct { int amount, day; } Bill;

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    int *billAt = malloc((n + 1) * sizeof *billAt), *payAt = malloc((n + 1) * sizeof *payAt);
    billAt[0] = payAt[0] = 0;
    for (int i = 0; i < n; i++) billAt[i + 1] = billAt[i] + hash(2 * i) % 20, payAt[i + 1] = payAt[i] + hash(2 * i + 1) % 12;
    Bill *bills = malloc(billAt[n] * sizeof *bills);
    int *paid = malloc(payAt[n] * sizeof *paid);
    for (int i = 0; i < n; i++)
        for (int j = billAt[i], day = 0; j < billAt[i + 1]; j++) {
            day += 1 + hash(2 * n + 2 * j + 1) % 20;
            bills[j] = (Bill){100 + hash(2 * n + 2 * j) % 9900, day};
        }
    for (int j = 0; j < payAt[n]; j++) paid[j] = 100 + hash(50 * n + j) % 12000;
    long aged[4] = {0}, partial = 0, risky = 0, credit = 0;
    for (int i = 0; i < n; i++) {
        int money = 0, owed = 0, overdue = 0;
        for (int j = payAt[i]; j < payAt[i + 1]; j++) money += paid[j];
        for (int j = billAt[i]; j < billAt[i + 1]; j++) {
            int used = money < bills[j].amount ? money : bills[j].amount, open = bills[j].amount - used;
            int age = 15 + bills[billAt[i + 1] - 1].day - bills[j].day;
            money -= used, owed += open;
            aged[(age >= 30) + (age >= 60) + (age >= 90)] += open;
            if (age >= 60) overdue += open;
            partial += open > 0 && used > 0;
        }
        risky += 2 * overdue > owed, credit += money;
    }
    printf("%ld %ld %ld %ld %ld %ld %ld\n", aged[0], aged[1], aged[2], aged[3], partial, risky, credit);
    return 0;
}
