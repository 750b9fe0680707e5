!> Set options from the file on unit IOPTS: all of them or, after an error, none.
subroutine e05jcf(iopts, comm, lcomm, ifail)
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: set_from_file
    use nag_compat_option_file, only: options_file
    implicit none
    integer, intent(in) :: iopts, lcomm
    real(wp), intent(inout) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(options_file) :: file
    type(failure) :: error

    file%reader%unit = iopts
    call set_from_file(file, comm, lcomm, error)
    call report("e05jcf", error, ifail)
end subroutine e05jcf
