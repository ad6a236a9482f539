/* Takes as many seconds as its argument says. They are real ones in the native lane. */
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv) {
    return sleep(argc > 1 ? (unsigned)strtoul(argv[1], NULL, 10) : 1) != 0;
}
