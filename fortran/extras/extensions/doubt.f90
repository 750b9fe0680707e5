!> What the closing check learns by watching the method: whether its result is in doubt, and how
!> large a fall would matter.
module nag_compat_extensions_doubt
    use, intrinsic :: ieee_exceptions, only: ieee_get_status, ieee_set_status, ieee_status_type
    use nag_compat_arithmetic, only: bad_value, is_bad
    use nag_compat_extensions_last_model, only: test_last_model
    use nag_compat_kinds, only: long, wp
    use nag_compat_mcs_local, only: local_state
    use nag_compat_mcs_state, only: mcs_search
    use nag_compat_shield, only: without_traps
    implicit none
    private
    public :: is_in_doubt, negligible_fall, note_last_model, note_local_result, note_value

    type, public :: doubt
        private
        !> The first value of F, and the least other one in the first 2n + 1 calls, or failing that
        !> the next. The greater ones may be penalties, or astronomical, and the first may be right.
        real(wp) :: first_value = bad_value, usual_value = bad_value
        !> The lowest result of a local search, and whether an option of the program's ended that.
        real(wp) :: local_value = bad_value
        logical :: was_cut_short = .false.
        !> A best value that is no lower than this is known to be that of a local minimiser.
        real(wp) :: confirmed_value = bad_value
    end type doubt

contains

    !> f is the value that the search has just been given.
    pure subroutine note_value(seen, search, f)
        type(doubt), intent(inout) :: seen
        type(mcs_search), intent(in) :: search
        real(wp), intent(in) :: f

        associate (calls => search%objective%calls)
            if (calls > 2_long*search%n + 1 .and. .not. is_bad(seen%usual_value)) return
            if (calls == 1) seen%first_value = f
        end associate
        if (f /= seen%first_value) seen%usual_value = min(seen%usual_value, f)
    end subroutine note_value

    pure subroutine note_local_result(seen, f, was_cut_short)
        type(doubt), intent(inout) :: seen
        real(wp), intent(in) :: f
        logical, intent(in) :: was_cut_short

        if (f >= seen%local_value) return
        seen%local_value = f
        seen%was_cut_short = was_cut_short
    end subroutine note_local_result

    !> A local search that began at the value `f_start` has ended, and its model may confirm it.
    subroutine note_last_model(seen, search, local, f_start)
        type(doubt), intent(inout) :: seen
        type(mcs_search), intent(in) :: search
        type(local_state), intent(in) :: local
        real(wp), intent(in) :: f_start
        type(ieee_status_type) :: program_status

        if (.not. (local%finished .and. local%model%is_differenced .and. local%bounds_hold)) return
        call ieee_get_status(program_status)
        call ieee_set_status(without_traps())
        call test_last_model(search, local%model, f_start, seen%confirmed_value)
        call ieee_set_status(program_status)
    end subroutine note_last_model

    !> An F that has come all but to 0, and has never been negative, is taken to be least there.
    pure logical function is_in_doubt(seen, search)
        type(doubt), intent(in) :: seen
        type(mcs_search), intent(in) :: search

        associate (f => search%objective%best_f)
            is_in_doubt = .not. seen%was_cut_short .and. f < seen%confirmed_value &
                .and. (f < 0 .or. f > negligible_fall(seen, search))
        end associate
    end function is_in_doubt

    !> A share of the range of F or of its size, whichever is more. A size that dwarfs all the
    !> differences on the initial list is only an offset, and is cut down.
    pure real(wp) function negligible_fall(seen, search) result(fall)
        type(doubt), intent(in) :: seen
        type(mcs_search), intent(in) :: search
        real(wp), parameter :: share = 1.0e-9_wp, most_spreads = 100, remote = 1.0e8_wp

        associate (f => search%objective%best_f)
            fall = share*min(abs(f), most_spreads*search%spread)
            if (.not. is_bad(seen%usual_value)) fall = max(fall, share*(seen%usual_value - f))
        end associate
        ! A bound so far beyond x stands for none, and F's values there say nothing of its order.
        associate (x => search%objective%best_x, least => search%explored(1, :), &
            most => search%explored(2, :))
            if (any(max(-least, most)/remote > max(abs(x), 1.0_wp))) fall = min(fall, share)
        end associate
    end function negligible_fall
end module nag_compat_extensions_doubt
