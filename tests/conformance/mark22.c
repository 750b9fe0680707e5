/* With --wrap, these make our library pass for NAG's Mark 22. It knows no closing check, and holds
   E05JBF to the N that E05JAF was given. */
#include <string.h>

void __real_e05jaf_(const int *n, double *comm, const int *lcomm, int *ifail);
void __real_e05jdf_(const char *text, double *comm, const int *lcomm, int *ifail, size_t length);

void __wrap_e05jaf_(const int *n, double *comm, const int *lcomm, int *ifail) {
    static const char bare[] = "Closing Check = OFF";
    int quiet = 1;
    if (*n < 1) return;
    __real_e05jaf_(n, comm, lcomm, ifail);
    __real_e05jdf_(bare, comm, lcomm, &quiet, strlen(bare));
}

void __wrap_e05jdf_(const char *text, double *comm, const int *lcomm, int *ifail, size_t length) {
    if (length >= 7 && memcmp(text, "Closing", 7) == 0) *ifail = 2;
    else __real_e05jdf_(text, comm, lcomm, ifail, length);
}
