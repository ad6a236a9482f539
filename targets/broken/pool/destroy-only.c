/*
 * @summary Works, but offers no way to stop other than destroy.
 * @breaks pool.has-lifecycle
 * @sources broken/pool/kit
 */
#include "broken/pool/kit/kit.h"

LC_POOL_ADAPTER(.name = "destroy-only", KIT_BASICS);
