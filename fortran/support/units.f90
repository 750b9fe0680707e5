!> The two output units, which are the library's only mutable global state.
module nag_compat_units
    use nag_compat_host, only: nag_compat_put_record
    implicit none
    private
    public :: write_record, write_to_unit

    !> The unit for error messages (X04AAF). A negative unit silences them.
    integer, public :: error_unit = 6
    !> The unit for the echo of options (X04ABF). A negative unit silences it.
    integer, public :: advisory_unit = 6

contains

    !> Give the host one record without its trailing blanks, or one blank if it has nothing else.
    !> A negative unit gets nothing.
    subroutine write_record(unit, record)
        integer, intent(in) :: unit
        character(len=*), intent(in) :: record

        if (unit < 0) return
        if (len_trim(record) == 0) then
            call nag_compat_put_record(unit, " ")
        else
            call nag_compat_put_record(unit, record(:len_trim(record)))
        end if
    end subroutine write_record

    !> Write one record with Fortran's own output. The flush keeps it in order with C's. A unit
    !> that cannot be written loses the record, which is better than losing the caller's results.
    subroutine write_to_unit(unit, record)
        integer, intent(in) :: unit
        character(len=*), intent(in) :: record
        integer :: stat

        write (unit, "(a)", iostat=stat) record
        if (stat == 0) flush (unit, iostat=stat)
    end subroutine write_to_unit
end module nag_compat_units
