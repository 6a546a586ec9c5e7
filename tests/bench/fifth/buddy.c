// Serves N requests to allocate and free blocks with a buddy allocator that is kept as a binary tree.
#include <stdio.h>
#include <stdlib.h>

enum { ORDERS = 14, SLOTS = 1000 };

static int largest[2 << ORDERS]; // the largest free block under each node

static int hash(unsigned i) {
    unsigned x = i * 2654435761u;
    return (x ^ x >> 15) * 1540483477u >> 8;
}

static void repair(int size, int node) {
    for (; node > 1; size *= 2) {
        node /= 2;
        int left = largest[2 * node], right = largest[2 * node + 1];
        if (left == size && right == size) largest[node] = 2 * size;
        else largest[node] = left > right ? left : right;
    }
}

static int allocate(int size) {
    int node = 1;
    for (int span = 1 << ORDERS; span > size; span /= 2) node = 2 * node + (largest[2 * node] < size);
    largest[node] = 0;
    repair(size, node);
    return node;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    int n = atoi(argv[1]);
    for (int level = 0; level <= ORDERS; level++)
        for (int node = 1 << level; node < 2 << level; node++) largest[node] = 1 << (ORDERS - level);
    int *slots = malloc(n * sizeof *slots), *wanted = malloc(n * sizeof *wanted);
    for (int i = 0; i < n; i++) {
        slots[i] = hash(i) % SLOTS;
        wanted[i] = 1 + hash(n + i) % 48;
    }
    int held[SLOTS] = {0}, sizes[SLOTS] = {0};
    long refused = 0, check = 0;
    for (int i = 0; i < n; i++) {
        int slot = slots[i];
        if (held[slot]) {
            largest[held[slot]] = sizes[slot];
            repair(sizes[slot], held[slot]);
            held[slot] = 0;
        } else {
            int block = 1;
            while (block < wanted[i]) block *= 2;
            if (largest[1] < block) {
                refused++;
            } else {
                held[slot] = allocate(block);
                sizes[slot] = block;
                check += held[slot];
            }
        }
    }
    printf("%ld %ld %d\n", refused, check, largest[1]);
    return 0;
}
