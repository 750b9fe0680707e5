! The procedures of nag_compat_host for Python, and two option routines that only Python has.

module nag_compat_python_host
    use, intrinsic :: iso_c_binding, only: c_char, c_size_t
    implicit none
    private
    public :: call_host

    interface
        !> Call the function of _routines/host.py with this name, which ends in a zero byte.
        subroutine call_host(name, text, length) bind(c, name="nag_compat_call_host")
            import :: c_char, c_size_t
            implicit none
            character(kind=c_char), intent(in) :: name(*), text(*)
            integer(c_size_t), value, intent(in) :: length
        end subroutine call_host
    end interface
end module nag_compat_python_host

!> The standard units go through Python's streams, to stay in order with the program's output.
subroutine nag_compat_put_record(unit, record)
    use, intrinsic :: iso_c_binding, only: c_null_char, c_size_t
    use, intrinsic :: iso_fortran_env, only: error_unit, output_unit
    use nag_compat_python_host, only: call_host
    use nag_compat_units, only: write_to_unit
    implicit none
    integer, intent(in) :: unit
    character(len=*), intent(in) :: record
    character(len=9) :: action
    integer :: stat

    ! X04ACF opens files for reading too, which tells them from the preconnected streams.
    inquire (unit, action=action, iostat=stat)
    if (stat /= 0 .or. action == "READWRITE" .or. all(unit /= [output_unit, error_unit])) then
        call write_to_unit(unit, record)
    else if (unit == output_unit) then
        call call_host("print_output"//c_null_char, record, len(record, c_size_t))
    else
        call call_host("print_error"//c_null_char, record, len(record, c_size_t))
    end if
end subroutine nag_compat_put_record

subroutine nag_compat_halt(message)
    use, intrinsic :: iso_c_binding, only: c_null_char, c_size_t
    use nag_compat_python_host, only: call_host
    implicit none
    character(len=*), intent(in) :: message

    call call_host("note_halt"//c_null_char, message, len(message, c_size_t))
end subroutine nag_compat_halt

!> E05JCF for a file that is given by its path.
subroutine nag_compat_e05jcf_path(path, comm, lcomm, ifail)
    use nag_compat_comm, only: load_comm
    use nag_compat_failure, only: fail, failure, report
    use nag_compat_interfaces, only: e05jcf
    use nag_compat_kinds, only: wp
    use nag_compat_option_table, only: bad_file
    use nag_compat_options, only: option_set
    use nag_compat_text, only: filled
    implicit none
    character(len=*), intent(in) :: path
    integer, intent(in) :: lcomm
    real(wp), intent(inout) :: comm(lcomm)
    integer, intent(inout) :: ifail
    character(len=300) :: complaint
    type(option_set) :: options
    type(failure) :: error
    integer :: unit, stat

    ! As with a unit, a fault in COMM is reported before one in the file.
    call load_comm(comm, lcomm, options, error)
    if (error%code == 0) then
        open (newunit=unit, file=path, status="old", action="read", iostat=stat, iomsg=complaint)
        if (stat == 0) then
            call e05jcf(unit, comm, lcomm, ifail)
            close (unit, iostat=stat)
            return
        end if
        call fail(error, bad_file, filled('The options file "{}" cannot be opened.', path), &
            complaint)
    end if
    call report("e05jcf", error, ifail)
end subroutine nag_compat_e05jcf_path

!> E05JAF without NAG_COMPAT_OPTIONS.
subroutine nag_compat_default_comm(n_r, comm)
    use nag_compat_comm, only: create_comm
    use nag_compat_failure, only: failure
    use nag_compat_kinds, only: wp
    implicit none
    integer, intent(in) :: n_r
    real(wp), intent(out) :: comm(100)
    type(failure) :: none

    call create_comm(n_r, comm, size(comm), none)
end subroutine nag_compat_default_comm
