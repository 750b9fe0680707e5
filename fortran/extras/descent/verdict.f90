!> The one place where a descent succeeds, whether for `bobyqa`, the strong search or the closing
!> check. It takes a challenge without a gain, and evidence of one of three kinds:
!>
!> - a quadratic model that has predicted points to which it was not fitted, and promises no fall;
!> - a run of the evolution strategy that has contracted around x, without a gain;
!> - a walk of the challenge that has come back to x.
module nag_compat_descent_verdict
    use nag_compat_arithmetic, only: cap, capped_quotient, is_bad
    use nag_compat_descent_frame, only: extent
    use nag_compat_descent_state, only: by_model, descent, descent_converged, noise_level, &
        recentre, tolerance_for
    use nag_compat_kinds, only: wp
    use nag_compat_objective, only: at_failures, at_jump, at_kink, findings, in_noise, &
        in_rounding, smooth_minimum
    use nag_compat_solver_state, only: halt, is_running
    implicit none
    private
    public :: findings_of, is_evidence, is_noise_limited, is_noisy, negligible_fall, &
        negligible_spread, size_of_f, succeed

    !> A fall counts if it is this many times the noise, or the spread of a contracted run.
    real(wp), parameter, public :: margin = 3

    type, public :: evidence
        !> Whether it is a contraction, and not a model.
        logical :: by_ranks = .false.
        !> The fall that the model promises, or that the run has made. `cap` is no evidence.
        real(wp) :: fall = cap
        !> The greatest fall that counts as none.
        real(wp) :: negligible = 0
    end type evidence

contains

    pure logical function is_evidence(d, seen)
        type(descent), intent(in) :: d
        type(evidence), intent(in) :: seen

        is_evidence = is_running(d) .and. seen%fall <= seen%negligible .and. .not. is_bad(abs(d%f))
    end function is_evidence

    pure subroutine succeed(d, seen)
        type(descent), intent(inout) :: d
        type(evidence), intent(in) :: seen

        if (.not. is_running(d) .or. is_bad(abs(d%f))) return
        if (d%f_passed_over < d%f - seen%negligible) then
            ! The verdict must be on the lowest point, since that is the one to be returned.
            d%x(:) = d%passed_over
            d%f = d%f_passed_over
            d%at_rest = .false.
            d%method = by_model
            call recentre(d)
            return
        end if
        d%resolution = seen%negligible
        d%found%kind = kind_of_point(d, seen)
        call halt(d, descent_converged)
    end subroutine succeed

    !> What there is to tell the user. Noise that is no more than rounding is not worth a word.
    pure type(findings) function findings_of(d) result(found)
        type(descent), intent(in) :: d

        found = d%found
        if (found%noise == 0) return
        if (found%kind /= in_noise .and. .not. is_noisy(d)) found%noise = 0
    end function findings_of

    pure integer function kind_of_point(d, seen) result(kind)
        type(descent), intent(in) :: d
        type(evidence), intent(in) :: seen

        kind = merge(at_kink, smooth_minimum, seen%by_ranks)
        if (seen%negligible <= margin*noise_floor(d) .and. d%f /= 0) kind = in_rounding
        if (is_noisy(d)) kind = in_noise
        if (.not. seen%by_ranks) return
        if (2*d%jumps > d%evolution%spread%generation) kind = at_jump
        ! A penalty is a jump too, whether or not it has happened to recur.
        if (.not. is_bad(d%penalty)) return
        if (2*d%failures > d%evolution%spread%generation) kind = at_failures
    end function kind_of_point

    !> Whether F has more noise than rounding would give it, and than the tolerance would hide.
    pure logical function is_noisy(d)
        type(descent), intent(in) :: d

        is_noisy = d%found%noise > 2**16*epsilon(d%f)*abs(d%f) &
            .and. negligible_fall(d) <= margin*noise_floor(d)
    end function is_noisy

    !> Whether the noise is also above the tolerance on a rough F.
    pure logical function is_noise_limited(d)
        type(descent), intent(in) :: d

        is_noise_limited = is_noisy(d) .and. negligible_spread(d) <= d%found%noise
    end function is_noise_limited

    !> The noise, or else the few rounding errors that any F has.
    pure real(wp) function noise_floor(d)
        type(descent), intent(in) :: d

        noise_floor = max(noise_level(d), 10*epsilon(d%f)*abs(d%f))
    end function noise_floor

    !> For a smooth F, the greatest fall that is lost in the noise, or is so small that no variable
    !> need move by much more than its tolerance to undo it. It depends on no origin and no unit.
    pure real(wp) function negligible_fall(d) result(fall)
        type(descent), intent(in) :: d
        real(wp) :: steps
        integer :: i

        steps = merge(0, 1, d%has_idle_axis)
        do i = 1, d%n
            steps = min(steps, capped_quotient(32*tolerance_for(d, i), extent(d%frame, i)))
        end do
        fall = max(margin*noise_floor(d), d%level*steps**2)
    end function negligible_fall

    !> For a rough F, the spread of values at which a run has contracted. Along a kink F is flat, so
    !> x cannot be held to its tolerance, and F is instead.
    pure real(wp) function negligible_spread(d) result(spread)
        type(descent), intent(in) :: d

        spread = max(noise_floor(d), d%settings%f_tolerance*size_of_f(d))
    end function negligible_spread

    !> Neither measure would do alone: F may have an offset, or have fallen from a great height.
    pure real(wp) function size_of_f(d)
        type(descent), intent(in) :: d

        size_of_f = min(abs(d%f), d%f_far - d%f)
    end function size_of_f
end module nag_compat_descent_verdict
