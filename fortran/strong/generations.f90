!> The succession of runs of the evolution strategy. As in Auger and Hansen's IPOP-CMA-ES, the
!> population grows from run to run, so that each sees less detail than the last.
module nag_compat_strong_generations
    use nag_compat_algebra, only: set_identity
    use nag_compat_evolution, only: ask, begin_evolution, evolution, has_stagnated, latest_value, &
        tell
    use nag_compat_evolution_ellipsoid, only: half_width
    use nag_compat_kinds, only: wp
    use nag_compat_solver_state, only: check_allocation, is_running
    use nag_compat_strong_minima, only: explore, minima, retraced
    use nag_compat_strong_terrain, only: evaluate_all, negligible, point_at, terrain
    implicit none
    private
    public :: evolve, has_best_point

    type, public :: generations
        !> The factor on their share of the calls that the runs have earned.
        real(wp) :: merit = 1
        type(evolution), private :: run
        logical, private :: is_under_way = .false.
        !> The population of the next run, and the best value before the present one.
        integer, private :: population = 0
        real(wp), private :: f_before = 0
    end type generations

contains

    !> One generation, and a local search if it is the last of its run.
    recursive subroutine evolve(g, m, t)
        type(generations), intent(inout) :: g
        type(minima), target, intent(inout) :: m
        type(terrain), target, intent(inout) :: t
        integer :: batch, i, k

        if (.not. g%is_under_way) call begin_run(g, t)
        if (.not. is_running(t)) return
        do batch = 1, g%population
            associate (e => g%run)
                call ask(e, t%stream)
                call evaluate_all(t, e%x(:, :e%asked), e%f(:e%asked))
                call tell(e)
                if (e%evaluated == 0) exit
            end associate
        end do
        g%is_under_way = is_promising(g%run, t)
        if (g%is_under_way .or. .not. is_running(t)) return
        do i = 1, t%n
            m%steps(i) = half_width(g%run%spread%ellipsoid, i)
        end do
        k = point_at(t, g%run%lowest_x)
        if (k > 0) call explore(m, t, k)
        call judge_run(g, t, m%outcome == retraced)
    end subroutine evolve

    !> A run ends when it has contracted, or has stagnated, or its values vary too little to promise
    !> a new best point.
    pure logical function is_promising(e, t)
        type(evolution), intent(in) :: e
        type(terrain), intent(in) :: t
        real(wp), parameter :: narrowest = 2.0e-5_wp
        real(wp) :: highest
        integer :: k

        is_promising = maxval(e%spread%lengths) >= narrowest .and. .not. has_stagnated(e)
        if (.not. is_promising .or. e%calls < 2*e%population) return
        highest = e%lowest_f
        do k = 1, 3*e%population/2
            highest = max(highest, latest_value(e, k))
        end do
        is_promising = 1.5_wp*(highest - e%lowest_f) > e%lowest_f - t%known%f(t%best)
    end function is_promising

    !> Whether the run that is under way has found the best point.
    pure logical function has_best_point(g, t)
        type(generations), intent(in) :: g
        type(terrain), intent(in) :: t

        has_best_point = g%is_under_way .and. g%run%lowest_f <= t%known%f(t%best)
    end function has_best_point

    pure subroutine begin_run(g, t)
        type(generations), intent(inout) :: g
        type(terrain), intent(inout) :: t
        real(wp), parameter :: first_step = 0.12_wp
        integer, parameter :: most_growth = 32
        real(wp), allocatable :: factor(:, :), bounds(:, :)
        real(wp) :: root
        integer :: least, stat

        allocate (factor(t%n, t%n), bounds(t%n, 2), stat=stat)
        call check_allocation(t, stat)
        if (stat /= 0) return
        call set_identity(factor)
        factor(:, :) = first_step*factor
        bounds(:, 1) = t%lower
        bounds(:, 2) = t%upper
        root = sqrt(real(t%n, wp))
        least = nint(merge(1.5_wp + 3.3_wp*root, 6.5_wp*root, t%n <= 5))
        if (g%population < least .or. g%population > most_growth*least) g%population = least
        g%f_before = t%known%f(t%best)
        ! The more variables, the less the best point says, and the nearer the middle a run starts.
        t%point(:) = t%known%x(:, t%best)
        t%point(:) = t%point + max(0.0_wp, 1 - 1.4_wp/t%n)*((t%low + t%high)/2 - t%point)
        call begin_evolution(g%run, t%point, t%width, factor, bounds, g%population, 0.5_wp, &
            .true., stat)
        call check_allocation(t, stat)
        g%is_under_way = stat == 0
    end subroutine begin_run

    !> A run that only leads to a known minimum shows that F has no ripples for evolution to pass.
    pure subroutine judge_run(g, t, has_retraced)
        type(generations), intent(inout) :: g
        type(terrain), intent(in) :: t
        logical, intent(in) :: has_retraced
        real(wp), parameter :: growth = 1.8_wp, least_merit = 0.05_wp, most_merit = 3

        associate (f => t%known%f(t%best))
            if (g%f_before - f > 100*negligible(t, f)) then
                g%merit = min(1.5_wp*max(g%merit, 1.0_wp), most_merit)
            else
                g%merit = max(merge(0.25_wp, 0.7_wp, has_retraced)*g%merit, least_merit)
            end if
        end associate
        if (.not. has_retraced) g%population = nint(growth*g%population)
    end subroutine judge_run
end module nag_compat_strong_generations
