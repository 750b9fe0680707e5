!> The succession of runs of the evolution strategy. As in Auger and Hansen's IPOP-CMA-ES, the
!> population grows from run to run, so that each sees less detail than the last.
module nag_compat_strong_generations
    use nag_compat_kinds, only: wp
    use nag_compat_strong_ellipsoid, only: half_width
    use nag_compat_strong_evolution, only: begin_evolution, breed, evolution
    use nag_compat_strong_minima, only: explore, minima, retraced
    use nag_compat_strong_terrain, only: has_ended, negligible, terrain
    implicit none
    private
    public :: evolve, has_best_point

    type, public :: generations
        !> The factor on their share of the calls that the runs have earned.
        real(wp) :: merit = 1
        type(evolution), private :: run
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
        integer :: i

        if (.not. g%run%running) call begin_run(g, t)
        if (has_ended(t)) return
        call breed(g%run, t)
        if (g%run%running .or. has_ended(t)) return
        do i = 1, t%n
            m%steps(i) = half_width(g%run%shape, i)
        end do
        call explore(m, t, g%run%lowest)
        call judge_run(g, t, m%outcome == retraced)
    end subroutine evolve

    !> Whether the run that is under way has found the best point.
    pure logical function has_best_point(g, t)
        type(generations), intent(in) :: g
        type(terrain), intent(in) :: t

        has_best_point = g%run%running .and. g%run%lowest == t%best
    end function has_best_point

    pure subroutine begin_run(g, t)
        type(generations), intent(inout) :: g
        type(terrain), intent(inout) :: t
        real(wp), parameter :: first_step = 0.12_wp
        integer, parameter :: most_growth = 32
        real(wp) :: root
        integer :: least

        root = sqrt(real(t%n, wp))
        least = nint(merge(1.5_wp + 3.3_wp*root, 6.5_wp*root, t%n <= 5))
        if (g%population < least .or. g%population > most_growth*least) g%population = least
        g%f_before = t%known%f(t%best)
        ! The more variables, the less the best point says, and the nearer the middle a run starts.
        t%point(:) = t%known%x(:, t%best)
        t%point(:) = t%point + max(0.0_wp, 1 - 1.4_wp/t%n)*((t%low + t%high)/2 - t%point)
        call begin_evolution(g%run, t, first_step, g%population)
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
