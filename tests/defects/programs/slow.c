/* Takes as many real seconds as its argument says, in a child that the scheduler does not see. */
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv) {
    const pid_t child = fork();
    if (child == 0) {
        execlp("sleep", "sleep", argc > 1 ? argv[1] : "1", (char *)NULL);
        _exit(1);
    }
    int status = 1;
    waitpid(child, &status, 0);
    return status != 0;
}
