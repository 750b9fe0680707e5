!> Set options from the file on unit IOPTS: all of them or, after an error, none.
subroutine e05jcf(iopts, comm, lcomm, ifail)
    use nag_compat_comm, only: load_comm, store_comm
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_file, only: read_options
    use nag_compat_options, only: option_set
    implicit none
    integer, intent(in) :: iopts, lcomm
    real(wp), intent(inout) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(option_set) :: options
    type(failure) :: error

    call load_comm(comm, lcomm, options, error)
    if (error%code == 0) call read_options(options, iopts, error)
    if (error%code == 0) call store_comm(options, comm)
    call report("e05jcf", error, ifail)
end subroutine e05jcf
