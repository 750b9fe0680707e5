!> The largest integer.
pure function x02bbf() result(value)
    implicit none
    integer :: value

    value = huge(value)
end function x02bbf
