!> Close a unit.
subroutine x04adf(iounit, ifail)
    use nag_compat_failure, only: fail, failure, report
    use nag_compat_text, only: filled, text
    implicit none
    integer, intent(in) :: iounit
    integer, intent(inout) :: ifail
    integer, parameter :: cannot_close = 1
    type(failure) :: error
    integer :: stat
    logical :: valid

    ! A negative number names a unit only if NEWUNIT gave it.
    valid = iounit >= 0
    stat = 0
    if (.not. valid) inquire (iounit, opened=valid, iostat=stat)
    if (valid .and. stat == 0) close (iounit, iostat=stat)
    if (.not. valid .or. stat /= 0) then
        call fail(error, cannot_close, &
                  filled("IOUNIT is {}, which cannot be closed.", text(iounit)))
    end if
    call report("x04adf", error, ifail)
end subroutine x04adf
