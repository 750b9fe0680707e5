!> The values of the options, and the rest of what E05JAF and E05JBF remember.
module nag_compat_options
    use nag_compat_kinds, only: long, wp
    use nag_compat_option_table, only: keywords, least_infinity, opt_closing_check, &
        opt_evaluations_limit, opt_infinite_bound, opt_local_bobyqa, opt_local_limit, &
        opt_local_searches, opt_local_tolerance, opt_maximize, opt_random_seed, opt_repeatability, &
        opt_reuse_evaluations, opt_splits_limit, opt_static_limit, opt_strong_search, &
        opt_target_error, opt_target_safeguard, opt_target_value, option_count, usual_infinity
    use nag_compat_random, only: random_stream, seeded_stream, stir_with_clock
    implicit none
    private
    public :: infinite_from, integer_option, is_set, prepare_stream, real_option, switch_option
    public :: opt_closing_check, opt_evaluations_limit, opt_infinite_bound, opt_local_bobyqa, &
        opt_local_limit, opt_local_searches, opt_local_tolerance, opt_maximize, opt_random_seed, &
        opt_repeatability, opt_reuse_evaluations, opt_splits_limit, opt_static_limit, &
        opt_strong_search, opt_target_error, opt_target_safeguard, opt_target_value

    !> The greatest integer that both a default integer and a word of COMM hold exactly.
    real(wp), parameter, public :: greatest_integer = min(real(huge(0), wp), 2.0_wp**53)

    type, public :: option_set
        !> E05JAF's first argument, or 0 if that was not positive.
        integer :: declared_n = 0
        !> The number of free variables that the defaults refer to, or 0 while it is unknown.
        integer :: free_n = 0
        !> Whether the caller has set each option and, if so, to what.
        logical :: chosen(option_count) = .false.
        real(wp) :: values(option_count) = 0
        type(random_stream) :: stream = random_stream()
        !> Whether the stream is part way through the repeatable sequence.
        logical :: stream_repeats = .false.
        !> Whether Defaults has been given since COMM was read. COMM does not hold this.
        logical :: was_reset = .false.
    end type option_set

contains

    pure logical function is_set(options, id)
        type(option_set), intent(in) :: options
        integer, intent(in) :: id

        is_set = options%chosen(id)
    end function is_set

    !> The caller's value, or else the default.
    pure real(wp) function real_option(options, id) result(value)
        type(option_set), intent(in) :: options
        integer, intent(in) :: id
        real(wp) :: n

        value = options%values(id)
        if (options%chosen(id)) return
        n = real(options%free_n, wp)
        select case (id)
        case (opt_evaluations_limit)
            value = 100*n**2
        case (opt_splits_limit)
            value = merge(5*n + 10, 0.0_wp, n > 0)
        case (opt_static_limit)
            value = 3*n
        case default
            value = keywords(id)%preset
        end select
    end function real_option

    !> As `real_option`. A default too large for an integer becomes the largest integer.
    pure integer function integer_option(options, id)
        type(option_set), intent(in) :: options
        integer, intent(in) :: id
        real(wp) :: value

        value = min(real_option(options, id), greatest_integer)
        integer_option = int(max(value, -greatest_integer - 1))
    end function integer_option

    pure logical function switch_option(options, id)
        type(option_set), intent(in) :: options
        integer, intent(in) :: id

        switch_option = real_option(options, id) > 0
    end function switch_option

    !> The least size that counts as infinite. The default may be written in two ways.
    pure real(wp) function infinite_from(options) result(least)
        type(option_set), intent(in) :: options

        least = real_option(options, opt_infinite_bound)
        if (least == usual_infinity) least = least_infinity
    end function infinite_from

    !> Make the stream ready for one random list: the next of a fixed sequence if the caller has
    !> asked for that, and otherwise one that depends on the clock.
    subroutine prepare_stream(options)
        use, intrinsic :: iso_c_binding, only: c_intptr_t, c_loc
        type(option_set), intent(inout) :: options
        integer, target :: marker
        logical :: repeatable

        repeatable = switch_option(options, opt_repeatability) .or. is_set(options, opt_random_seed)
        if (.not. repeatable) then
            ! The address of a local variable differs between threads.
            call stir_with_clock(options%stream, int(transfer(c_loc(marker), 0_c_intptr_t), long))
        else if (.not. options%stream_repeats) then
            options%stream = seeded_stream(integer_option(options, opt_random_seed))
        end if
        options%stream_repeats = repeatable
    end subroutine prepare_stream
end module nag_compat_options
