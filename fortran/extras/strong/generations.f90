!> The succession of runs of the evolution strategy. As in Auger and Hansen's IPOP-CMA-ES, the
!> population grows from run to run, so that each sees less detail than the last.
module nag_compat_strong_generations
    use nag_compat_algebra, only: set_identity
    use nag_compat_evolution, only: ask, begin_evolution, evolution, has_stagnated, latest_value, &
        tell
    use nag_compat_evolution_ellipsoid, only: half_width
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: check_allocation, is_running
    use nag_compat_strong_minima, only: explore, from_near, minima
    use nag_compat_strong_objective, only: retraced
    use nag_compat_strong_state, only: negligible, point_at, sample_all, strong_state
    implicit none
    private
    public :: evolve, has_best_point

    type, public :: generations
        !> The factor on their share of the calls that the runs have earned.
        real(wp) :: merit = 1
        type(evolution), private :: run
        logical, private :: is_under_way = .false.
        integer, allocatable, private :: names(:)
        !> The population of the next run, and the best value before the present one.
        integer, private :: population = 0
        real(wp), private :: f_before = 0
    end type generations

contains

    !> One generation, and a local search if it is the last of its run.
    recursive subroutine evolve(g, m, s)
        type(generations), intent(inout) :: g
        type(minima), target, intent(inout) :: m
        type(strong_state), target, intent(inout) :: s
        integer :: batch, i, k

        if (.not. g%is_under_way) call begin_run(g, s)
        if (.not. is_running(s)) return
        do batch = 1, g%population
            associate (e => g%run)
                call ask(e, s%stream)
                call sample_all(s, e%x(:, :e%asked), g%names(:e%asked))
                if (.not. is_running(s)) return
                do k = 1, e%asked
                    e%f(k) = s%known%f(g%names(k))
                end do
                call tell(e)
                if (e%evaluated == 0) exit
            end associate
        end do
        g%is_under_way = is_promising(g%run, s)
        if (g%is_under_way .or. .not. is_running(s)) return
        do i = 1, s%n
            m%steps(i) = half_width(g%run%spread%ellipsoid, i)
        end do
        k = point_at(s, g%run%lowest_x)
        if (k > 0) call explore(m, s, k, from_near)
        call judge_run(g, s, m%outcome == retraced)
    end subroutine evolve

    !> A run ends when it has contracted, or has stagnated, or its values vary too little to promise
    !> a new best point.
    pure logical function is_promising(e, s)
        type(evolution), intent(in) :: e
        type(strong_state), intent(in) :: s
        real(wp), parameter :: narrowest = 2.0e-5_wp
        real(wp) :: highest
        integer :: k

        is_promising = maxval(e%spread%lengths) >= narrowest .and. .not. has_stagnated(e)
        if (.not. is_promising .or. e%calls < 2*e%population) return
        highest = e%lowest_f
        do k = 1, 3*e%population/2
            highest = max(highest, latest_value(e, k))
        end do
        is_promising = highest - e%lowest_f > e%lowest_f - s%known%f(s%best)
    end function is_promising

    !> Whether the run that is under way has found the best point.
    pure logical function has_best_point(g, s)
        type(generations), intent(in) :: g
        type(strong_state), intent(in) :: s

        has_best_point = g%is_under_way .and. g%run%lowest_f <= s%known%f(s%best)
    end function has_best_point

    pure subroutine begin_run(g, s)
        type(generations), intent(inout) :: g
        type(strong_state), intent(inout) :: s
        real(wp), parameter :: first_step = 0.12_wp
        integer, parameter :: most_growth = 32
        real(wp), allocatable :: factor(:, :), bounds(:, :)
        integer :: least, stat

        least = nint(merge(4.0_wp, 5.4_wp, s%n <= 5)*sqrt(real(s%n, wp)))
        if (g%population < least .or. g%population > most_growth*least) g%population = least
        if (allocated(g%names)) deallocate (g%names)
        allocate (g%names(g%population), factor(s%n, s%n), bounds(s%n, 2), stat=stat)
        call check_allocation(s, stat)
        if (stat /= 0) return
        call set_identity(factor)
        factor(:, :) = first_step*factor
        bounds(:, 1) = s%lower
        bounds(:, 2) = s%upper
        g%f_before = s%known%f(s%best)
        ! The more variables, the less the best point says, and the nearer the middle a run starts.
        s%point(:) = s%known%x(:, s%best)
        s%point(:) = s%point + (max(0.0_wp, 1 - 1.4_wp/s%n)/4)*((s%low + s%high)/2 - s%point)
        call begin_evolution(g%run, s%point, s%width, factor, bounds, g%population, 0.5_wp, &
            .true., stat)
        call check_allocation(s, stat)
        g%is_under_way = stat == 0
    end subroutine begin_run

    !> A run that only leads to a known minimum shows that F has no ripples for evolution to pass.
    pure subroutine judge_run(g, s, has_retraced)
        type(generations), intent(inout) :: g
        type(strong_state), intent(in) :: s
        logical, intent(in) :: has_retraced
        real(wp), parameter :: growth = 1.8_wp, least_merit = 0.08_wp, most_merit = 3

        associate (f => s%known%f(s%best))
            if (g%f_before - f > 100*negligible(s, f)) then
                g%merit = min(1.5_wp*max(g%merit, 1.0_wp), most_merit)
            else
                g%merit = max(merge(0.35_wp, 0.8_wp, has_retraced)*g%merit, least_merit)
            end if
        end associate
        if (.not. has_retraced) g%population = nint(growth*g%population)
    end subroutine judge_run
end module nag_compat_strong_generations
