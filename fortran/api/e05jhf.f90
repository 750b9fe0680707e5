!> 1 if the caller has set an option, else 0. Of a pair such as Minimize and Maximize, only the
!> one given last counts as set.
integer function e05jhf(optstr, comm, lcomm, ifail)
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: get_whether_set
    implicit none
    character(len=*), intent(in) :: optstr
    integer, intent(in) :: lcomm
    real(wp), intent(in) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(failure) :: error

    call get_whether_set(optstr, e05jhf, comm, lcomm, error)
    call report("e05jhf", error, ifail)
end function e05jhf
