!> Set an option to ON or OFF.
subroutine e05jef(optstr, cvalue, comm, lcomm, ifail)
    use nag_compat_comm, only: store_comm
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_access, only: open_to_set
    use nag_compat_option_parser, only: set_switch, split_string
    use nag_compat_option_table, only: keyword, takes_switch
    use nag_compat_option_words, only: word_list
    use nag_compat_options, only: option_set
    implicit none
    character(len=*), intent(in) :: optstr, cvalue
    integer, intent(in) :: lcomm
    real(wp), intent(inout) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(option_set) :: options
    type(keyword) :: key
    type(word_list) :: value
    type(failure) :: error

    call open_to_set(optstr, takes_switch, comm, lcomm, options, key, error)
    if (error%code == 0) call split_string(cvalue, value, error)
    if (error%code == 0) call set_switch(options, key, value%chars(:value%length), error)
    if (error%code == 0) call store_comm(options, comm)
    call report("e05jef", error, ifail)
end subroutine e05jef
