!> Get (IFLAG = 0) or set (IFLAG = 1) the unit for advisory messages.
subroutine x04abf(iflag, nadv)
    use nag_compat_units, only: advisory_unit
    implicit none
    integer, intent(in) :: iflag
    integer, intent(inout) :: nadv

    if (iflag == 1) then
        advisory_unit = nadv
    else
        nadv = advisory_unit
    end if
end subroutine x04abf
