!> Write one record without its trailing blanks, or one blank if it has nothing else.
subroutine x04baf(nout, rec)
    use nag_compat_units, only: write_record
    implicit none
    integer, intent(in) :: nout
    character(len=*), intent(in) :: rec

    call write_record(nout, rec)
end subroutine x04baf
