// Decides N random formulas of 30 variables and 128 clauses of three, by backtracking with unit propagation.
#include <stdio.h>
#include <stdlib.h>

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

enum { VARS = 30, CLAUSES = 128 };

typedef struct { int var, sign; } Literal;

static long nodes;

// A value is 1 for true, -1 for false, and 0 while open.
static int solve(Literal (*clauses)[3], int *value) {
    nodes++;
    int shortest = -1, fewest = 4;
    for (int c = 0; c < CLAUSES; c++) {
        int met = 0, unset = 0;
        for (int k = 0; k < 3; k++) {
            int state = clauses[c][k].sign * value[clauses[c][k].var];
            met |= state == 1;
            unset += state == 0;
        }
        if (!met && unset < fewest) fewest = unset, shortest = c;
    }
    if (shortest < 0) return 1;
    if (fewest == 0) return 0;
    Literal *l = clauses[shortest];
    while (value[l->var]) l++;
    value[l->var] = l->sign;
    int found = solve(clauses, value);
    if (!found && fewest > 1) {
        value[l->var] = -l->sign;
        found = solve(clauses, value);
    }
    value[l->var] = 0;
    return found;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    Literal (*formulas)[CLAUSES][3] = malloc(n * sizeof *formulas);
    for (int f = 0; f < n; f++)
        for (int c = 0; c < CLAUSES; c++)
            for (int k = 0; k < 3; k++) {
                int h = hash((f * CLAUSES + c) * 3 + k);
                formulas[f][c][k] = (Literal){h % VARS, h / VARS % 2 * 2 - 1};
            }
    int satisfied = 0, value[VARS] = {0};
    for (int f = 0; f < n; f++) satisfied += solve(formulas[f], value);
    printf("%d %ld\n", satisfied, nodes);
    return 0;
}
