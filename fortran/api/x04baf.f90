!> Write one record without its trailing blanks, or one blank if it has nothing else.
subroutine x04baf(nout, rec)
    use nag_compat_units, only: write_record
    implicit none
    integer, intent(in) :: nout
    character(len=*), intent(in) :: rec

    if (len_trim(rec) == 0) then
        call write_record(nout, " ")
    else
        call write_record(nout, rec(:len_trim(rec)))
    end if
end subroutine x04baf
