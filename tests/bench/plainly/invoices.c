/* Price N invoices of one to twelve lines in cents, with discounts and tax, and total them by customer. */
#include "../unseen/rnd.h"
enum { PRODUCTS = 5000, CUSTOMERS = 1000, MOST_LINES = 12 };
typedef struct { int item, quantity; } Line;
typedef struct { int buyer, count; Line *lines; } Invoice;
static long list_price[PRODUCTS], tax_rate[PRODUCTS], balance[CUSTOMERS];

static long percent(long rate, long amount) { return (50 + rate * amount) / 100; }

/* Ten or more of a product cost a tenth less. */
static long line_cost(Line line) {
    long gross = line.quantity * list_price[line.item];
    return gross - percent(line.quantity >= 10 ? 10 : 0, gross);
}

int main(int argc, char **argv) {
    static const int rates[] = {0, 7, 19};
    long n = atol(argv[1]), serial = 0, taxes = 0, largest = 0, billed = 0, booked = 0, sum = 0;
    for (long p = 1; p <= PRODUCTS; p++) list_price[p - 1] = 99 + rnd(5 * p) % 4900, tax_rate[p - 1] = rates[rnd(1 + 5 * p) % 3];
    Invoice *invoices = malloc(n * sizeof *invoices);
    Line *lines = malloc(n * MOST_LINES * sizeof *lines);
    for (long i = 1; i <= n; i++) {
        Invoice v = invoices[i - 1] = (Invoice){rnd(7 * i) % CUSTOMERS, 1 + rnd(2 + 5 * i) % MOST_LINES, lines + serial};
        for (int j = 0; j < v.count; j++) {
            serial++;
            v.lines[j] = (Line){rnd(3 + 5 * serial) % PRODUCTS, 1 + rnd(4 + 5 * serial) % 15};
        }
    }
    for (long i = 0; i < n; i++) {
        Invoice v = invoices[i];
        long cost[MOST_LINES], net = 0, tax = 0;
        int cheapest = 0;
        for (int j = 0; j < v.count; j++) {
            cost[j] = line_cost(v.lines[j]);
            if (cost[j] < cost[cheapest]) cheapest = j;
        }
        if (v.count >= 5) cost[cheapest] = 0; /* with five lines or more, the cheapest is free */
        for (int j = 0; j < v.count; j++) net += cost[j], tax += percent(tax_rate[v.lines[j].item], cost[j]);
        long due = net + tax + (net < 50000 ? 495 : 0);
        balance[v.buyer] += due;
        billed += due;
        taxes += tax;
        if (due > largest) largest = due;
    }
    for (int c = 0; c < CUSTOMERS; c++) booked += balance[c], sum += balance[c] * (1 + (c + 1) % 7);
    if (booked != billed) return fputs("the books do not balance\n", stderr), 1;
    printf("%ld\n", sum + largest + taxes);
}
