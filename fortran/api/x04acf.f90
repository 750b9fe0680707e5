!> Connect a unit to a file for reading (MODE = 0), writing (1) or appending (2).
subroutine x04acf(iounit, file, mode, ifail)
    use nag_compat_failure, only: fail, failure, report
    use nag_compat_text, only: filled, text
    implicit none
    integer, intent(in) :: iounit
    character(len=*), intent(in) :: file
    integer, intent(in) :: mode
    integer, intent(inout) :: ifail
    integer, parameter :: reading = 0, writing = 1, appending = 2
    integer, parameter :: bad_mode = 1, cannot_open(reading:appending) = [2, 3, 4]
    character(len=300) :: complaint
    type(failure) :: error
    integer :: stat

    if (mode < reading .or. mode > appending) then
        call fail(error, bad_mode, filled("MODE is {}.", text(mode)), "It must be 0, 1 or 2.")
    else
        ! An OPEN of the file that a unit already has could change neither position nor mode.
        if (iounit >= 0) close (iounit, iostat=stat)
        select case (mode)
        case (reading)
            open (iounit, file=file, status="old", action="read", iostat=stat, iomsg=complaint)
        case (writing)
            open (iounit, file=file, status="replace", action="readwrite", iostat=stat, &
                  iomsg=complaint)
        case default
            open (iounit, file=file, position="append", action="readwrite", iostat=stat, &
                  iomsg=complaint)
        end select
        if (stat /= 0) call fail(error, cannot_open(mode), &
            filled('FILE "{}" cannot be opened on unit {}.', file, text(iounit)), complaint)
    end if
    call report("x04acf", error, ifail)
end subroutine x04acf
