#include "../programs/common.h"
int main(int argc, char **argv) {
  uint64_t x = 88172645463325252;
  for (long n = atol(argv[1]); n--;) {
    x ^= x << 13;
    x ^= x >> 7;
    x ^= x << 17;
  }
  printf("%lu\n", x >> 32);
}
