/* libgomp waits with futex instructions of its own. With RACY, a thread's update can be lost. */
#include <sched.h>

static int fibonacci(int index) {
    int left = 0;
    int right = 0;
    if (index < 2) {
        return index;
    }
#pragma omp task shared(left)
    left = fibonacci(index - 1);
#pragma omp task shared(right)
    right = fibonacci(index - 2);
#pragma omp taskwait
    return left + right;
}

int main(void) {
    int sum = 0;
    int entries = 0;
    int value = 0;
#pragma omp parallel num_threads(3)
    {
#pragma omp for schedule(dynamic) reduction(+ : sum)
        for (int i = 1; i <= 10; i++) {
            sum += i;
        }
#ifndef RACY
#pragma omp critical
#endif
        {
            const int before = entries;
            sched_yield();
            entries = before + 1;
        }
#pragma omp single
        value = fibonacci(6);
    }
    return sum != 55 || entries != 3 || value != 8;
}
