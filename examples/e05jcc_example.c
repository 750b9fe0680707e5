/* e05jbc on the peaks function with the caller's own list, and each way to set and get an option.
 *
 * Build with peaks_report.c. Usage: e05jcc_example e05jcc_example.opt < e05jcc_example.dat */
#include "peaks_report.h"

int main(int argc, char *argv[]) {
    /* With it, a call that fails prints why and exits. */
    NagError *const fatal = NAGERR_DEFAULT;
    Nag_E05State state;
    Nag_FileID file;
    Integer limit;
    double infinity;

    if (argc != 2) {
        fprintf(stderr, "Give the options file as the only argument.\n");
        return EXIT_FAILURE;
    }
    printf("nag_glopt_bnd_mcs_optset_file (e05jcc) Example Program Results\n\n");
    nag_glopt_bnd_mcs_init(N, &state, fatal);
    nag_open_file(argv[1], 0, &file, fatal);
    nag_glopt_bnd_mcs_optset_file(file, &state, fatal);
    nag_close_file(file, fatal);

    nag_glopt_bnd_mcs_optget_int("Function Evaluations Limit", &limit, &state, fatal);
    printf("Option 'Function Evaluations Limit' has the value %" NAG_IFMT ".\n", limit);

    nag_glopt_bnd_mcs_optset_int("Static Limit", 4 * N, &state, fatal);
    nag_glopt_bnd_mcs_optset_string("Minimize", &state, fatal);
    nag_glopt_bnd_mcs_optset_char("Local Searches", "on", &state, fatal);

    if (!nag_glopt_bnd_mcs_option_check("Infinite Bound Size", &state, fatal)) {
        printf("Option 'Infinite Bound Size' holds its default value.\n");
    }
    nag_glopt_bnd_mcs_optget_real("Infinite Bound Size", &infinity, &state, fatal);
    printf("Option 'Infinite Bound Size' has the value %14.5e\n", infinity);
    nag_glopt_bnd_mcs_optset_real("Infinite Bound Size", 10 * infinity, &state, fatal);

    solve_and_report(&state, 10, 10);
    return EXIT_SUCCESS;
}
