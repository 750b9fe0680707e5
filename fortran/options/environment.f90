!> The starting values of the options: texts in NAG_COMPAT_OPTIONS, with semicolons between them.
module nag_compat_option_environment
    use nag_compat_failure, only: fail, failure
    use nag_compat_option_parser, only: apply_words
    use nag_compat_option_table, only: bad_keyword
    use nag_compat_option_words, only: line_limit, plain_words, quoted, word_list
    use nag_compat_options, only: option_set
    use nag_compat_text, only: filled, text
    implicit none
    private
    public :: take_starting_values

    character(len=*), parameter :: variable = "NAG_COMPAT_OPTIONS"

contains

    !> Give the variable's values to the options that the program has not set.
    subroutine take_starting_values(options, error)
        type(option_set), intent(inout) :: options
        type(failure), intent(out) :: error
        character(len=line_limit) :: texts
        type(option_set) :: starting
        integer :: length

        call get_environment_variable(variable, texts, length)
        if (length > len(texts)) then
            call fail(error, bad_keyword, variable//" is too long.", &
                      filled("It may have at most {} bytes.", text(line_limit)))
            return
        end if
        call apply_texts(starting, texts(:length), error)
        if (error%code /= 0) return
        where (.not. options%chosen) options%values = starting%values
        options%chosen = options%chosen .or. starting%chosen
    end subroutine take_starting_values

    subroutine apply_texts(options, texts, error)
        type(option_set), intent(inout) :: options
        character(len=*), intent(in) :: texts
        type(failure), intent(out) :: error
        type(word_list) :: words
        type(failure) :: text_error
        integer :: first, last

        first = 1
        do while (first <= len(texts))
            last = first + index(texts(first:), ";") - 2
            if (last < first - 1) last = len(texts)
            call plain_words(texts(first:last), words)
            if (words%length > 0) call apply_words(options, words, text_error)
            if (text_error%code /= 0) then
                call fail(error, text_error%code, filled("In the environment variable {}: {}", &
                          variable, quoted(texts(first:last))), text_error%message)
                return
            end if
            first = last + 2
        end do
    end subroutine apply_texts
end module nag_compat_option_environment
