!> Get (IFLAG = 0) or set (IFLAG = 1) the unit for error messages.
subroutine x04aaf(iflag, nerr)
    use nag_compat_units, only: error_unit
    implicit none
    integer, intent(in) :: iflag
    integer, intent(inout) :: nerr

    if (iflag == 1) then
        error_unit = nerr
    else
        nerr = error_unit
    end if
end subroutine x04aaf
