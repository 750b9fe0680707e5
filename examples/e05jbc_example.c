/* e05jbc on the peaks function, with every option at its default.
 *
 * Build with peaks_report.c. Usage: e05jbc_example < e05jbc_example.dat */
#include "peaks_report.h"

int main(void) {
    Nag_E05State state;

    printf("nag_glopt_bnd_mcs_solve (e05jbc) Example Program Results\n");
    nag_glopt_bnd_mcs_init(N, &state, NAGERR_DEFAULT);
    solve_and_report(&state, 20, 15);
    return EXIT_SUCCESS;
}
