!> Read two blocks of options from "options", opened in the modes that the arguments give, and then
!> the line that follows them.
program connection_modes
    use nag_library, only: e05jaf, e05jcf, e05jkf, e05jlf, nag_wp
    implicit none
    character(len=20) :: access, form, pad, encoding, decimal, blank, length
    real(nag_wp) :: comm(100), target
    integer :: unit, recl, first, second, ifail, limit, stat
    character(len=16) :: rest

    call get_command_argument(1, access)
    call get_command_argument(2, form)
    call get_command_argument(3, pad)
    call get_command_argument(4, encoding)
    call get_command_argument(5, decimal)
    call get_command_argument(6, blank)
    call get_command_argument(7, length)
    read (length, *) recl
    if (form == "unformatted") then
        open (newunit=unit, file="options", access=access, form=form)
    else if (recl == 0) then
        open (newunit=unit, file="options", access=access, form=form, pad=pad, &
              encoding=encoding, decimal=decimal, blank=blank)
    else
        open (newunit=unit, file="options", access=access, form=form, pad=pad, &
              encoding=encoding, decimal=decimal, blank=blank, recl=recl)
    end if

    ifail = 0
    call e05jaf(2, comm, 100, ifail)
    first = -1
    call e05jcf(unit, comm, 100, first)
    if (first /= 0) stop
    second = -1
    call e05jcf(unit, comm, 100, second)
    call e05jkf("Static Limit", limit, comm, 100, ifail)
    call e05jlf("Target Objective Value", target, comm, 100, ifail)
    rest = "none"
    read (unit, "(a)", iostat=stat) rest
    inquire (unit, pad=pad)
    print "(i0, 1x, f0.2, 2(1x, a))", limit, target, rest, trim(pad)
end program connection_modes
