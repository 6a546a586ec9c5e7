/* RND in the APL programs: 20 well-mixed bits. */
#include "../programs/common.h"
static inline long rnd(uint64_t i) { uint64_t h = i * 6364136223846793005u; return (h ^ h >> 32) * 6364136223846793005u >> 44; }
