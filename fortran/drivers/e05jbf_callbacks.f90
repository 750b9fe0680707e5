!> E05JBF's OBJFUN and MONIT, as the objective that the search minimises and reports to.
module nag_compat_e05jbf_callbacks
    use nag_compat_kinds, only: long, wp
    use nag_compat_mcs_lists, only: initial_list
    use nag_compat_mcs_settings, only: mcs_progress, watched_objective
    use nag_compat_points, only: point_list
    use nag_compat_traps, only: program_traps, resume_traps, suspend_traps
    use nag_compat_variable_map, only: expand, scatter, variable_map
    implicit none
    private
    public :: callbacks, connect, e05jbf_monit, e05jbf_objfun, export_list

    ! F and INFORM are intent(inout) so that their values on entry reach a callback that leaves
    ! them alone.
    abstract interface
        subroutine e05jbf_objfun(n, x, f, nstate, iuser, ruser, inform)
            import :: wp
            implicit none
            integer, intent(in) :: n, nstate
            real(wp), intent(in) :: x(n)
            real(wp), intent(inout) :: f, ruser(*)
            integer, intent(inout) :: iuser(*), inform
        end subroutine e05jbf_objfun

        subroutine e05jbf_monit(n, ncall, xbest, icount, ninit, list, numpts, initpt, nbaskt, &
            xbaskt, boxl, boxu, nstate, iuser, ruser, inform)
            import :: wp
            implicit none
            integer, intent(in) :: n, ncall, icount(6), ninit, numpts(n), initpt(n), nbaskt, nstate
            real(wp), intent(in) :: xbest(n), list(n, ninit), xbaskt(n, nbaskt), boxl(n), boxu(n)
            integer, intent(inout) :: iuser(*), inform
            real(wp), intent(inout) :: ruser(*)
        end subroutine e05jbf_monit
    end interface

    procedure(e05jbf_monit) :: e05jbk

    !> MONIT's arrays, in the caller's variables. Between calls only what has changed is rewritten.
    type :: monitor_arrays
        real(wp), allocatable :: xbest(:), boxl(:), boxu(:), list(:, :), xbaskt(:, :)
        integer, allocatable :: numpts(:), initpt(:)
        !> How many members of which revision of the basket are in `xbaskt`.
        integer :: members = 0
        integer(long) :: revision = 0
    end type monitor_arrays

    !> The caller's routines, as a function to minimise of the free variables.
    type, extends(watched_objective) :: callbacks
        type(variable_map) :: map
        logical :: maximising = .false.
        logical :: stopped_by_monit = .false.
        !> These may be off between the callbacks.
        type(program_traps) :: traps
        procedure(e05jbf_objfun), pointer, nopass :: objfun => null()
        procedure(e05jbf_monit), pointer, nopass :: monit => null()
        !> The first elements of arrays whose lengths only the caller knows. They are passed on
        !> through local pointers, since gfortran may copy a pointer component.
        integer, pointer, contiguous :: iuser(:) => null()
        real(wp), pointer, contiguous :: ruser(:) => null()
        type(monitor_arrays) :: shown
    contains
        procedure :: compute => call_objfun
        procedure :: report => call_monit
    end type callbacks

    !> A quiet NaN, so that a call which leaves F unset gives a bad point.
    real(wp), parameter :: unset = transfer(shiftl(4095_long, 51), 1.0_wp)

contains

    !> Attach the caller's routines and arrays. Nothing is prepared for the dummy monitor.
    subroutine connect(user, objfun, monit, iuser, ruser)
        type(callbacks), intent(inout) :: user
        procedure(e05jbf_objfun) :: objfun
        procedure(e05jbf_monit) :: monit
        integer, target, intent(inout) :: iuser(*)
        real(wp), target, intent(inout) :: ruser(*)

        user%objfun => objfun
        user%monit => monit
        user%watching = .not. associated(user%monit, e05jbk)
        user%iuser => iuser(:1)
        user%ruser => ruser(:1)
    end subroutine connect

    recursive subroutine call_objfun(self, x, f)
        class(callbacks), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f
        integer, pointer, contiguous :: iuser(:)
        real(wp), pointer, contiguous :: ruser(:)
        integer :: inform

        iuser => self%iuser
        ruser => self%ruser
        call expand(self%map, x)
        f = unset
        inform = 0
        if (self%traps%are_suspended) call resume_traps(self%traps)
        call self%objfun(size(self%map%full), self%map%full, f, merge(1, 0, self%calls == 0), &
            iuser, ruser, inform)
        if (self%traps%are_suspended) call suspend_traps(self%traps)
        if (inform < 0) self%stopped = .true.
        if (self%maximising) f = -f
    end subroutine call_objfun

    recursive subroutine call_monit(self, progress, list, basket, stat)
        class(callbacks), intent(inout) :: self
        type(mcs_progress), intent(in) :: progress
        type(initial_list), intent(in) :: list
        type(point_list), intent(in) :: basket
        integer, intent(out) :: stat
        integer, pointer, contiguous :: iuser(:)
        real(wp), pointer, contiguous :: ruser(:)
        integer :: icount(6), nstate, inform

        stat = 0
        if (progress%first) call prepare_arrays(self%shown, self%map, list, stat)
        if (stat == 0) call show_basket(self%shown, self%map, basket, stat)
        if (stat /= 0) return
        if (self%has_best) call scatter(self%map%free, self%best_x, self%shown%xbest)
        call scatter(self%map%free, progress%box_lower, self%shown%boxl)
        call scatter(self%map%free, progress%box_upper, self%shown%boxu)
        icount(1) = int(min(progress%boxes, int(huge(0), long)))
        icount(2) = progress%local_calls
        icount(3) = progress%candidates
        icount(4) = progress%sweep
        icount(5) = progress%list_splits
        icount(6) = progress%lowest_level
        nstate = merge(merge(0, -1, progress%first), merge(1, 2, progress%first), progress%last)

        iuser => self%iuser
        ruser => self%ruser
        inform = 0
        if (self%traps%are_suspended) call resume_traps(self%traps)
        associate (shown => self%shown)
            call self%monit(size(shown%xbest), (self%calls), shown%xbest, icount, &
                size(shown%list, 2), shown%list, shown%numpts, shown%initpt, (basket%size), &
                shown%xbaskt, shown%boxl, shown%boxu, nstate, iuser, ruser, inform)
        end associate
        if (self%traps%are_suspended) call suspend_traps(self%traps)
        if (inform >= 0 .or. self%stopped) return
        self%stopped = .true.
        self%stopped_by_monit = .true.
    end subroutine call_monit

    pure subroutine prepare_arrays(shown, map, list, stat)
        type(monitor_arrays), intent(out) :: shown
        type(variable_map), intent(in) :: map
        type(initial_list), intent(in) :: list
        integer, intent(out) :: stat
        integer :: n, i

        n = size(map%full)
        allocate (shown%xbest(n), shown%boxl(n), shown%boxu(n), shown%list(n, maxval(list%sizes)), &
            shown%xbaskt(n, 4), shown%numpts(n), shown%initpt(n), stat=stat)
        if (stat /= 0) return
        call export_list(map, list, shown%list, shown%numpts, shown%initpt)
        do i = 1, n
            shown%list(i, shown%numpts(i) + 1:) = 0
            shown%xbest(i) = shown%list(i, shown%initpt(i))
        end do
        shown%boxl(:) = map%full
        shown%boxu(:) = map%full
    end subroutine prepare_arrays

    pure subroutine show_basket(shown, map, basket, stat)
        type(monitor_arrays), intent(inout) :: shown
        type(variable_map), intent(in) :: map
        type(point_list), intent(in) :: basket
        integer, intent(out) :: stat
        integer :: k

        stat = 0
        if (basket%size > size(shown%xbaskt, 2)) then
            deallocate (shown%xbaskt)
            allocate (shown%xbaskt(size(map%full), size(basket%f)), stat=stat)
            if (stat /= 0) return
            shown%members = 0
        end if
        if (basket%revision /= shown%revision) shown%members = 0
        do k = shown%members + 1, basket%size
            shown%xbaskt(:, k) = map%full
            call scatter(map%free, basket%x(:, k), shown%xbaskt(:, k))
        end do
        shown%members = basket%size
        shown%revision = basket%revision
    end subroutine show_basket

    !> A list as LIST, NUMPTS and INITPT. A fixed variable has one point.
    pure subroutine export_list(map, used, list, numpts, initpt)
        type(variable_map), intent(in) :: map
        type(initial_list), intent(in) :: used
        real(wp), intent(inout) :: list(:, :)
        integer, intent(out) :: numpts(:), initpt(:)
        integer :: k

        list(:, 1) = map%full
        numpts = 1
        initpt = 1
        do k = 1, size(map%free)
            associate (i => map%free(k))
                list(i, :used%sizes(k)) = used%points(:used%sizes(k), k)
                numpts(i) = used%sizes(k)
                initpt(i) = used%start(k)
            end associate
        end do
    end subroutine export_list
end module nag_compat_e05jbf_callbacks
