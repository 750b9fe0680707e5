!> The options of E05JBF: their keywords, types, defaults and ranges.
module nag_compat_option_table
    use nag_compat_kinds, only: unit_roundoff, wp
    implicit none
    private

    ! An option's number is also its place in COMM, so a new option goes at the end.
    integer, parameter, public :: opt_evaluations_limit = 1, opt_infinite_bound = 2, &
        opt_local_searches = 3, opt_local_limit = 4, opt_local_tolerance = 5, opt_maximize = 6, &
        opt_list = 7, opt_repeatability = 8, opt_splits_limit = 9, opt_static_limit = 10, &
        opt_target_error = 11, opt_target_safeguard = 12, opt_target_value = 13, &
        opt_reuse_evaluations = 14, opt_local_bobyqa = 15, opt_strong_search = 16, &
        opt_random_seed = 17, opt_closing_check = 18
    integer, parameter, public :: option_count = 18
    !> What the keyword Defaults acts on.
    integer, parameter, public :: every_option = 0

    !> The types of value. A switch is ON (1) or OFF (0).
    integer, parameter, public :: takes_nothing = 0, takes_switch = 1, takes_integer = 2, &
        takes_real = 3

    !> IFAIL values of the option routines.
    integer, parameter, public :: bad_comm = 1, bad_keyword = 2, bad_file = 2, bad_range = 3, &
        bad_number = 5

    integer, parameter, public :: keyword_length = 26
    real(wp), parameter :: big = huge(1.0_wp), two_eps = 2*unit_roundoff
    !> The fourth root of the largest real, as a power gives it and as two square roots do.
    real(wp), parameter, public :: usual_infinity = 2.0_wp**256, &
        least_infinity = nearest(usual_infinity, -1.0_wp)

    type, public :: keyword
        character(len=keyword_length) :: name
        integer :: option
        integer :: takes
        !> The default or, for a keyword that takes nothing, the value that it sets.
        real(wp) :: preset = 0
        real(wp) :: least = -big
        real(wp) :: greatest = big
    end type keyword

    !> Entry i belongs to option i, as far as `option_count`. The three limits with no preset
    !> depend on n. So does the range of Splits Limit, which is left to E05JBF.
    type(keyword), parameter, public :: keywords(*) = [ &
        keyword("Function Evaluations Limit", opt_evaluations_limit, takes_integer, least=1), &
        keyword("Infinite Bound Size", opt_infinite_bound, takes_real, usual_infinity, &
                least=least_infinity, greatest=nearest(2.0_wp**512, -1.0_wp)), &
        keyword("Local Searches", opt_local_searches, takes_switch, 1), &
        keyword("Local Searches Limit", opt_local_limit, takes_integer, 50, least=1), &
        keyword("Local Searches Tolerance", opt_local_tolerance, takes_real, two_eps, two_eps), &
        keyword("Minimize", opt_maximize, takes_nothing, 0), &
        keyword("Nolist", opt_list, takes_nothing, 0), &
        keyword("Repeatability", opt_repeatability, takes_switch, 0), &
        keyword("Splits Limit", opt_splits_limit, takes_integer), &
        keyword("Static Limit", opt_static_limit, takes_integer, least=1), &
        keyword("Target Objective Error", opt_target_error, takes_real, &
                unit_roundoff**0.25_wp, two_eps), &
        keyword("Target Objective Safeguard", opt_target_safeguard, takes_real, &
                sqrt(unit_roundoff), two_eps), &
        keyword("Target Objective Value", opt_target_value, takes_real, -big), &
        keyword("Reuse Evaluations", opt_reuse_evaluations, takes_switch, 0), &
        keyword("Local BOBYQA", opt_local_bobyqa, takes_switch, 0), &
        keyword("Strong Search", opt_strong_search, takes_switch, 0), &
        keyword("Random Seed", opt_random_seed, takes_integer, 0, least=1), &
        keyword("Closing Check", opt_closing_check, takes_switch, 1), &
        keyword("Maximize", opt_maximize, takes_nothing, 1), &
        keyword("List", opt_list, takes_nothing, 1), &
        keyword("Defaults", every_option, takes_nothing)]
end module nag_compat_option_table
