!> Newton's step within the bounds, for a model whose Hessian is the identity in the frame.
module nag_compat_descent_bounded_step
    use nag_compat_algebra, only: dot, solve_positive
    use nag_compat_arithmetic, only: cap, capped_quotient
    use nag_compat_descent_frame, only: extent, frame, room_for
    use nag_compat_kinds, only: wp
    implicit none
    private
    public :: allocate_bounded_step, find_step

    type, public :: bounded_step
        !> Variable i changes by its extent times rows(:, i).z, and its bounds allow that product to
        !> lie between low(i) and high(i).
        real(wp), allocatable :: rows(:, :), low(:), high(:)
        !> The bound that holds each variable: -1, 1, or 0 for none.
        integer, allocatable :: side(:)
        integer, allocatable, private :: held(:)
        real(wp), allocatable, private :: gram(:, :), forces(:), aim(:)
    end type bounded_step

contains

    pure subroutine allocate_bounded_step(b, n, stat)
        type(bounded_step), intent(out) :: b
        integer, intent(in) :: n
        integer, intent(out) :: stat

        allocate (b%rows(n, n), b%low(n), b%high(n), b%side(n), b%held(n), b%gram(n, n), &
            b%forces(n), b%aim(n), stat=stat)
        if (stat == 0) b%side(:) = 0
    end subroutine allocate_bounded_step

    !> Minimise g.s + s.s/2 by active sets. Each round lowers it, so the last gives a useful step
    !> even if it is not the minimiser. `longest` is the greatest multiple of s that the bounds
    !> allow.
    pure subroutine find_step(b, fr, lower, upper, g, s, longest)
        type(bounded_step), intent(inout) :: b
        type(frame), intent(in) :: fr
        real(wp), contiguous, intent(in) :: lower(:), upper(:), g(:)
        real(wp), contiguous, intent(out) :: s(:)
        real(wp), intent(out) :: longest
        integer, parameter :: most_rounds = 50
        real(wp) :: share
        logical :: released
        integer :: blocking, round

        call read_bounds(b, fr, lower, upper)
        s(:) = 0
        do round = 1, most_rounds
            call solve_with_holds(b, g)
            b%aim(:) = b%aim - s
            call find_block(b, s, b%aim, share, blocking)
            s(:) = s + min(share, 1.0_wp)*b%aim
            if (share < 1) then
                b%side(blocking) = merge(1, -1, dot(b%rows(:, blocking), b%aim) > 0)
            else
                call release_one(b, released)
                if (.not. released) exit
            end if
        end do
        call find_block(b, s, s, share, blocking)
        longest = 1 + share
        if (any(b%side < 0 .and. b%low < 0) .or. any(b%side > 0 .and. b%high > 0)) longest = 1
    end subroutine find_step

    !> A variable stays held if it has reached its bound.
    pure subroutine read_bounds(b, fr, lower, upper)
        type(bounded_step), intent(inout) :: b
        type(frame), intent(in) :: fr
        real(wp), contiguous, intent(in) :: lower(:), upper(:)
        real(wp), parameter :: far = 1.0e40_wp
        real(wp) :: length
        integer :: i

        do i = 1, size(lower)
            length = max(extent(fr, i), tiny(length))
            b%rows(:, i) = fr%axes(i, :)/length
            b%low(i) = -min(capped_quotient(room_for(fr, i, lower(i)), length), far)
            b%high(i) = min(capped_quotient(room_for(fr, i, upper(i)), length), far)
            if (merge(b%high(i), b%low(i), b%side(i) > 0) /= 0) b%side(i) = 0
        end do
    end subroutine read_bounds

    !> The share of a move from s after which a variable that is not held meets its bound.
    pure subroutine find_block(b, s, move, share, blocking)
        type(bounded_step), intent(in) :: b
        real(wp), contiguous, intent(in) :: s(:), move(:)
        real(wp), intent(out) :: share
        integer, intent(out) :: blocking
        real(wp) :: change, room
        integer :: i

        share = cap
        blocking = 0
        do i = 1, size(s)
            if (b%side(i) /= 0) cycle
            change = dot(b%rows(:, i), move)
            if (change == 0) cycle
            room = merge(b%high(i), b%low(i), change > 0) - dot(b%rows(:, i), s)
            if (capped_quotient(room, change) >= share) cycle
            share = max(capped_quotient(room, change), 0.0_wp)
            blocking = i
        end do
    end subroutine find_block

    !> Aim at -g plus the combination of the held rows that puts those variables on their
    !> bounds.
    pure subroutine solve_with_holds(b, g)
        type(bounded_step), intent(inout) :: b
        real(wp), contiguous, intent(in) :: g(:)
        real(wp), parameter :: ridge = 1.0e-14_wp
        logical :: solved
        integer :: i, j, m

        m = 0
        do i = 1, size(g)
            if (b%side(i) == 0) cycle
            m = m + 1
            b%held(m) = i
            b%forces(m) = merge(b%high(i), b%low(i), b%side(i) > 0) + dot(b%rows(:, i), g)
            do j = 1, m
                b%gram(m, j) = dot(b%rows(:, i), b%rows(:, b%held(j)))
            end do
            b%gram(m, m) = b%gram(m, m)*(1 + ridge)
        end do
        call solve_positive(b%gram, b%forces(:m), solved)
        if (.not. solved) b%forces(:m) = 0
        b%aim(:) = -g
        do j = 1, m
            b%aim(:) = b%aim + b%forces(j)*b%rows(:, b%held(j))
        end do
    end subroutine solve_with_holds

    !> Release the variable that its bound pulls hardest, if there is one.
    pure subroutine release_one(b, released)
        type(bounded_step), intent(inout) :: b
        logical, intent(out) :: released
        integer :: j, m

        m = count(b%side /= 0)
        do j = 1, m
            b%forces(j) = b%side(b%held(j))*b%forces(j)
        end do
        released = any(b%forces(:m) > 0)
        if (released) b%side(b%held(maxloc(b%forces(:m), dim=1))) = 0
    end subroutine release_one
end module nag_compat_descent_bounded_step
