#include "../programs/crc32.c"
