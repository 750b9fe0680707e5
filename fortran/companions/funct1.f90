!> The FUNCT1 of E04JYF and E04JAF, as a function of the free variables with a limit on its calls.
module nag_compat_companions_funct1
    use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
    use nag_compat_e04jcf_driver, only: e04jcf_objfun
    use nag_compat_kinds, only: wp
    use nag_compat_shield, only: shielded_objective
    use nag_compat_variable_map, only: expand, variable_map
    implicit none
    private
    public :: e04jaf_funct1, e04jyf_funct1

    abstract interface
        subroutine e04jaf_funct1(n, xc, fc)
            import :: wp
            implicit none
            integer, intent(in) :: n
            real(wp), intent(in) :: xc(n)
            real(wp), intent(inout) :: fc
        end subroutine e04jaf_funct1

        subroutine e04jyf_funct1(n, xc, fc, iuser, ruser)
            import :: wp
            implicit none
            integer, intent(in) :: n
            real(wp), intent(in) :: xc(n)
            real(wp), intent(inout) :: fc, ruser(*)
            integer, intent(inout) :: iuser(*)
        end subroutine e04jyf_funct1
    end interface

    !> The caller's routine in one of three forms. The last is Python's, which stops to raise.
    type, extends(shielded_objective), public :: user_funct1
        procedure(e04jaf_funct1), pointer, nopass :: plain => null()
        procedure(e04jyf_funct1), pointer, nopass :: with_data => null()
        procedure(e04jcf_objfun), pointer, nopass :: with_inform => null()
        !> As in E04JCF's driver.
        integer, pointer, contiguous :: iuser(:) => null()
        real(wp), pointer, contiguous :: ruser(:) => null()
        type(variable_map) :: map
        integer :: call_limit = 0, inform = 0
    contains
        procedure :: compute_for_program => call_funct1
    end type user_funct1

contains

    recursive subroutine call_funct1(self, x, f)
        class(user_funct1), intent(inout) :: self
        real(wp), contiguous, intent(in) :: x(:)
        real(wp), intent(out) :: f
        integer, pointer, contiguous :: iuser(:)
        real(wp), pointer, contiguous :: ruser(:)

        f = ieee_value(f, ieee_quiet_nan)
        if (self%calls >= self%call_limit) self%stopped = .true.
        if (self%stopped) return
        iuser => self%iuser
        ruser => self%ruser
        call expand(self%map, x)
        associate (xc => self%map%full)
            if (associated(self%plain)) then
                call self%plain(size(xc), xc, f)
            else if (associated(self%with_data)) then
                call self%with_data(size(xc), xc, f, iuser, ruser)
            else
                call self%with_inform(size(xc), xc, f, iuser, ruser, self%inform)
                self%stopped = self%inform < 0
            end if
        end associate
    end subroutine call_funct1
end module nag_compat_companions_funct1
