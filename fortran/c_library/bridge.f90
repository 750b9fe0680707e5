!> The drivers, as the functions that bridge.h declares.
module nag_compat_c_bridge
    use, intrinsic :: iso_c_binding, only: c_associated, c_char, c_double, c_f_procpointer, c_funptr
    use nag_compat_bobyqa, only: bobyqa_settings
    use nag_compat_c_interop, only: c_integer, export, from_c, lcomm, outcome
    use nag_compat_c_option_file, only: c_options_file
    use nag_compat_e04jcf_driver, only: e04jcf_monfun, e04jcf_objfun, solve_e04jcf
    use nag_compat_e05jbf_driver, only: e05jbf_monit, e05jbf_objfun, solve_e05jbf
    use nag_compat_failure, only: failure
    use nag_compat_option_access, only: get_integer, get_real, get_whether_set, initialise_comm, &
        set_from_file, set_from_string, set_number, set_on_or_off
    use nag_compat_option_table, only: takes_integer, takes_real
    implicit none
    private
    public :: c_e04jcf, c_e05jaf, c_e05jbf, c_e05jcf, c_e05jdf, c_e05jef, c_e05jff, c_e05jgf, &
        c_e05jhf, c_e05jkf, c_e05jlf

    procedure(e05jbf_monit) :: e05jbk

contains

    recursive subroutine c_e04jcf(c_objfun, n, npt, x, bl, bu, rhobeg, rhoend, c_monfun, maxcal, &
        f, nf, context, result) bind(c, name="nag_compat_c_e04jcf")
        type(c_funptr), value, intent(in) :: c_objfun, c_monfun
        integer(c_integer), value, intent(in) :: n, npt, maxcal
        real(c_double), intent(inout) :: x(n)
        real(c_double), intent(in) :: bl(n), bu(n)
        real(c_double), value, intent(in) :: rhobeg, rhoend
        real(c_double), intent(out) :: f
        integer(c_integer), intent(out) :: nf
        integer(c_integer), intent(inout) :: context(*)
        type(outcome), intent(out) :: result
        procedure(e04jcf_objfun), pointer :: objfun
        procedure(e04jcf_monfun), pointer :: monfun
        real(c_double) :: ruser(1)
        type(failure) :: error

        call c_f_procpointer(c_objfun, objfun)
        call c_f_procpointer(c_monfun, monfun)
        call solve_e04jcf(objfun, monfun, n, x, bl, bu, &
            bobyqa_settings(npt, rhobeg, rhoend, maxcal), f, nf, context, ruser, error)
        call export(error, result)
    end subroutine c_e04jcf

    recursive subroutine c_e05jbf(n, c_objfun, ibound, iinit, bl, bu, sdlist, list, numpts, &
        initpt, c_monit, x, obj, comm, context, result) bind(c, name="nag_compat_c_e05jbf")
        integer(c_integer), value, intent(in) :: n, ibound, iinit, sdlist
        type(c_funptr), value, intent(in) :: c_objfun, c_monit
        real(c_double), intent(inout) :: bl(n), bu(n), list(n, sdlist), x(n), comm(lcomm)
        integer(c_integer), intent(inout) :: numpts(n), initpt(n), context(*)
        real(c_double), intent(out) :: obj
        type(outcome), intent(out) :: result
        procedure(e05jbf_objfun), pointer :: objfun
        procedure(e05jbf_monit), pointer :: monit
        real(c_double) :: ruser(1)
        type(failure) :: error

        call c_f_procpointer(c_objfun, objfun)
        monit => e05jbk
        if (c_associated(c_monit)) call c_f_procpointer(c_monit, monit)
        call solve_e05jbf(n, objfun, ibound, iinit, bl, bu, sdlist, list, numpts, initpt, monit, &
            x, obj, comm, lcomm, context, ruser, error)
        call export(error, result)
    end subroutine c_e05jbf

    !> C has no rules of Mark 22: variables may be fixed, and one state serves any n.
    subroutine c_e05jaf(comm, result) bind(c, name="nag_compat_c_e05jaf")
        real(c_double), intent(out) :: comm(lcomm)
        type(outcome), intent(out) :: result
        type(failure) :: error

        call initialise_comm(0, comm, lcomm, error)
        call export(error, result)
    end subroutine c_e05jaf

    subroutine c_e05jcf(fileid, comm, result) bind(c, name="nag_compat_c_e05jcf")
        integer(c_integer), value, intent(in) :: fileid
        real(c_double), intent(inout) :: comm(lcomm)
        type(outcome), intent(out) :: result
        type(c_options_file) :: file
        type(failure) :: error

        file%fileid = fileid
        call set_from_file(file, comm, lcomm, error)
        call export(error, result)
    end subroutine c_e05jcf

    subroutine c_e05jdf(optstr, comm, result) bind(c, name="nag_compat_c_e05jdf")
        character(kind=c_char), intent(in) :: optstr(*)
        real(c_double), intent(inout) :: comm(lcomm)
        type(outcome), intent(out) :: result
        type(failure) :: error

        call set_from_string(from_c(optstr), comm, lcomm, error)
        call export(error, result)
    end subroutine c_e05jdf

    subroutine c_e05jef(optstr, value, comm, result) bind(c, name="nag_compat_c_e05jef")
        character(kind=c_char), intent(in) :: optstr(*), value(*)
        real(c_double), intent(inout) :: comm(lcomm)
        type(outcome), intent(out) :: result
        type(failure) :: error

        call set_on_or_off(from_c(optstr), from_c(value), comm, lcomm, error)
        call export(error, result)
    end subroutine c_e05jef

    subroutine c_e05jff(optstr, value, comm, result) bind(c, name="nag_compat_c_e05jff")
        character(kind=c_char), intent(in) :: optstr(*)
        integer(c_integer), value, intent(in) :: value
        real(c_double), intent(inout) :: comm(lcomm)
        type(outcome), intent(out) :: result
        type(failure) :: error

        call set_number(from_c(optstr), takes_integer, real(value, c_double), comm, lcomm, error)
        call export(error, result)
    end subroutine c_e05jff

    subroutine c_e05jgf(optstr, value, comm, result) bind(c, name="nag_compat_c_e05jgf")
        character(kind=c_char), intent(in) :: optstr(*)
        real(c_double), value, intent(in) :: value
        real(c_double), intent(inout) :: comm(lcomm)
        type(outcome), intent(out) :: result
        type(failure) :: error

        call set_number(from_c(optstr), takes_real, value, comm, lcomm, error)
        call export(error, result)
    end subroutine c_e05jgf

    subroutine c_e05jhf(optstr, value, comm, result) bind(c, name="nag_compat_c_e05jhf")
        character(kind=c_char), intent(in) :: optstr(*)
        integer(c_integer), intent(out) :: value
        real(c_double), intent(in) :: comm(lcomm)
        type(outcome), intent(out) :: result
        type(failure) :: error

        call get_whether_set(from_c(optstr), value, comm, lcomm, error)
        call export(error, result)
    end subroutine c_e05jhf

    subroutine c_e05jkf(optstr, value, comm, result) bind(c, name="nag_compat_c_e05jkf")
        character(kind=c_char), intent(in) :: optstr(*)
        integer(c_integer), intent(out) :: value
        real(c_double), intent(in) :: comm(lcomm)
        type(outcome), intent(out) :: result
        type(failure) :: error

        call get_integer(from_c(optstr), value, comm, lcomm, error)
        call export(error, result)
    end subroutine c_e05jkf

    subroutine c_e05jlf(optstr, value, comm, result) bind(c, name="nag_compat_c_e05jlf")
        character(kind=c_char), intent(in) :: optstr(*)
        real(c_double), intent(out) :: value
        real(c_double), intent(in) :: comm(lcomm)
        type(outcome), intent(out) :: result
        type(failure) :: error

        call get_real(from_c(optstr), value, comm, lcomm, error)
        call export(error, result)
    end subroutine c_e05jlf
end module nag_compat_c_bridge
