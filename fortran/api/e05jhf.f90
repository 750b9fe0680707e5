!> 1 if the caller has set an option, else 0. Of a pair such as Minimize and Maximize, only the
!> one given last counts as set.
integer function e05jhf(optstr, comm, lcomm, ifail)
    use nag_compat_comm, only: load_comm
    use nag_compat_failure, only: fail, failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_parser, only: look_up
    use nag_compat_option_table, only: bad_keyword, every_option, keyword, takes_nothing
    use nag_compat_options, only: is_set, option_set, real_option
    implicit none
    character(len=*), intent(in) :: optstr
    integer, intent(in) :: lcomm
    real(wp), intent(in) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(option_set) :: options
    type(keyword) :: key
    type(failure) :: error

    e05jhf = 0
    call load_comm(comm, lcomm, options, error)
    if (error%code == 0) call look_up(optstr, key, error)
    if (error%code == 0) then
        if (key%option == every_option) then
            call fail(error, bad_keyword, '"Defaults" is an action, and cannot be queried.')
        else if (key%takes /= takes_nothing .or. &
                 real_option(options, key%option) == key%preset) then
            e05jhf = merge(1, 0, is_set(options, key%option))
        end if
    end if
    call report("e05jhf", error, ifail)
end function e05jhf
