!> Set one option from a string that holds its keyword and value.
subroutine e05jdf(optstr, comm, lcomm, ifail)
    use nag_compat_comm, only: load_comm, store_comm
    use nag_compat_failure, only: failure, report
    use nag_compat_kinds, only: wp
    use nag_compat_option_parser, only: apply_words, split_string
    use nag_compat_option_words, only: word_list
    use nag_compat_options, only: option_set
    implicit none
    character(len=*), intent(in) :: optstr
    integer, intent(in) :: lcomm
    real(wp), intent(inout) :: comm(lcomm)
    integer, intent(inout) :: ifail
    type(option_set) :: options
    type(word_list) :: words
    type(failure) :: error

    call load_comm(comm, lcomm, options, error)
    if (error%code == 0) call split_string(optstr, words, error)
    if (error%code == 0) call apply_words(options, words, error)
    if (error%code == 0) call store_comm(options, comm)
    call report("e05jdf", error, ifail)
end subroutine e05jdf
