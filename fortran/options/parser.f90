!> From option text to option values. A call that fails leaves the options as they were.
module nag_compat_option_parser
    use, intrinsic :: ieee_arithmetic, only: ieee_is_finite
    use nag_compat_failure, only: fail, failure
    use nag_compat_kinds, only: wp
    use nag_compat_option_numbers, only: parse_integer, parse_real
    use nag_compat_option_table, only: bad_keyword, bad_number, bad_range, every_option, keyword, &
        keywords, opt_list, opt_random_seed, takes_integer, takes_nothing, takes_real, takes_switch
    use nag_compat_option_words, only: count_words, find_keyword, first_word, line_limit, &
        nearest_keyword, plain_words, quoted, word_list
    use nag_compat_options, only: greatest_integer, option_set, switch_option
    use nag_compat_text, only: filled, text, upper_case
    use nag_compat_units, only: advisory_unit, write_record
    implicit none
    private
    public :: apply_words, look_up, set_option, set_switch, split_string

contains

    !> The words of a string argument.
    pure subroutine split_string(string, words, error)
        character(len=*), intent(in) :: string
        type(word_list), intent(out) :: words
        type(failure), intent(out) :: error

        if (len_trim(string) > line_limit) then
            call fail(error, bad_keyword, filled("The text {} is too long.", quoted(string)), &
                      filled("It may have at most {} characters.", text(line_limit)))
        else
            call plain_words(string(:len_trim(string)), words)
        end if
    end subroutine split_string

    !> The entry for a string that holds a keyword and nothing else.
    pure subroutine look_up(string, key, error)
        character(len=*), intent(in) :: string
        type(keyword), intent(out) :: key
        type(failure), intent(out) :: error
        type(word_list) :: words
        integer :: found

        call split_string(string, words, error)
        if (error%code /= 0) return
        found = find_keyword(words%chars(:words%length))
        if (found > 0) then
            key = keywords(found)
            if (len_trim(key%name) == words%length) return
        end if
        call fail_for_keyword(words%chars(:words%length), error)
    end subroutine look_up

    !> Act on a keyword and its value.
    subroutine apply_words(options, words, error)
        type(option_set), intent(inout) :: options
        type(word_list), intent(in) :: words
        type(failure), intent(out) :: error
        integer :: first, found

        found = find_keyword(words%chars(:words%length))
        if (found > 0) then
            first = len_trim(keywords(found)%name) + 2
            if (.not. keyword_runs_on(keywords(found), words, words%chars(first:words%length))) then
                call apply_value(options, keywords(found), words%chars(first:words%length), error)
                return
            end if
        end if
        call fail_for_keyword(words%chars(:intended_keyword(words)), error)
    end subroutine apply_words

    !> Whether what follows a keyword is the rest of a longer, misspelt one, as in
    !> "Local Searches Limt = 4", or more than a keyword that takes nothing can ignore.
    pure logical function keyword_runs_on(key, words, value)
        type(keyword), intent(in) :: key
        type(word_list), intent(in) :: words
        character(len=*), intent(in) :: value

        keyword_runs_on = .false.
        if (count_words(value) < 2) return
        if (key%takes == takes_nothing) then
            keyword_runs_on = .true.
        else if (is_letter(value(1:1)) .and. .not. is_switch(value(:first_word(value)))) then
            keyword_runs_on = words%before_equals /= len_trim(key%name)
        end if
    end function keyword_runs_on

    !> The length of the part of a line that the writer meant as its keyword.
    pure integer function intended_keyword(words) result(length)
        type(word_list), intent(in) :: words
        integer :: gap

        length = words%before_equals
        if (length > 0) return
        length = words%length
        gap = index(words%chars(:length), " ", back=.true.)
        if (gap == 0) return
        if (is_switch(words%chars(gap + 1:words%length)) &
            .or. .not. is_letter(words%chars(gap + 1:gap + 1))) length = gap - 1
    end function intended_keyword

    subroutine apply_value(options, key, value, error)
        type(option_set), intent(inout) :: options
        type(keyword), intent(in) :: key
        character(len=*), intent(in) :: value
        type(failure), intent(out) :: error
        real(wp) :: number
        integer :: whole
        logical :: valid

        select case (key%takes)
        case (takes_integer)
            call parse_integer(value, whole, valid)
            if (valid) call set_option(options, key, real(whole, wp), error)
            if (.not. valid) call fail_for_value(key, bad_number, quoted(value), &
                filled("one integer, in digits alone and at most {}", text(huge(0))), error)
        case (takes_real)
            call parse_real(value, number, valid)
            if (valid) call set_option(options, key, number, error)
            if (.not. valid) call fail_for_value(key, bad_number, quoted(value), &
                "one number within the range of double precision, such as 1.5 or 2.0E-8", error)
        case default
            call set_switch(options, key, value, error)
        end select
    end subroutine apply_value

    !> Set an option to ON or OFF. A keyword that takes nothing ignores the value.
    subroutine set_switch(options, key, value, error)
        type(option_set), intent(inout) :: options
        type(keyword), intent(in) :: key
        character(len=*), intent(in) :: value
        type(failure), intent(out) :: error

        if (key%takes == takes_nothing .or. is_switch(value)) then
            call set_option(options, key, merge(1.0_wp, 0.0_wp, len(value) == len("ON")), error)
        else
            call fail_for_value(key, bad_range, quoted(value), "ON or OFF", error)
        end if
    end subroutine set_switch

    !> Check a value, set it and echo it. A keyword that takes nothing ignores the value.
    subroutine set_option(options, key, value, error)
        type(option_set), intent(inout) :: options
        type(keyword), intent(in) :: key
        real(wp), intent(in) :: value
        type(failure), intent(out) :: error

        if (key%takes /= takes_nothing) call check_range(key, value, error)
        if (error%code /= 0) return
        if (key%option /= every_option) then
            options%chosen(key%option) = .true.
            options%values(key%option) = merge(key%preset, value, key%takes == takes_nothing)
            if (key%option == opt_random_seed) options%stream_repeats = .false.
        end if
        if (switch_option(options, opt_list)) call echo(key, value)
        if (key%option == every_option) then
            options = option_set(declared_n=options%declared_n, free_n=options%free_n, &
                                 was_reset=.true.)
        end if
    end subroutine set_option

    pure subroutine check_range(key, value, error)
        type(keyword), intent(in) :: key
        real(wp), intent(in) :: value
        type(failure), intent(out) :: error

        if (.not. ieee_is_finite(value)) then
            call fail_for_value(key, bad_range, text(value), "finite", error)
        else if (value < key%least) then
            call fail_for_value(key, bad_range, value_text(key, value), &
                                filled("at least {}", value_text(key, key%least)), error)
        else if (value > key%greatest) then
            call fail_for_value(key, bad_range, value_text(key, value), &
                                filled("at most {}", value_text(key, key%greatest)), error)
        end if
    end subroutine check_range

    subroutine echo(key, value)
        type(keyword), intent(in) :: key
        real(wp), intent(in) :: value

        if (key%takes == takes_nothing) then
            call write_record(advisory_unit, filled(" {}", key%name))
        else
            call write_record(advisory_unit, filled(" {} = {}", key%name, value_text(key, value)))
        end if
    end subroutine echo

    !> A value as an options file would give it.
    pure function value_text(key, value) result(shown)
        type(keyword), intent(in) :: key
        real(wp), intent(in) :: value
        character(len=32) :: shown

        select case (key%takes)
        case (takes_switch)
            shown = merge("ON ", "OFF", value > 0)
        case (takes_integer)
            shown = text(int(min(value, greatest_integer)))
        case default
            shown = text(value)
        end select
    end function value_text

    pure subroutine fail_for_value(key, code, given, constraint, error)
        type(keyword), intent(in) :: key
        integer, intent(in) :: code
        character(len=*), intent(in) :: given, constraint
        type(failure), intent(out) :: error

        call fail(error, code, filled("{} was given the value {}.", key%name, given), &
                  filled("It must be {}.", constraint))
    end subroutine fail_for_value

    pure subroutine fail_for_keyword(words, error)
        character(len=*), intent(in) :: words
        type(failure), intent(out) :: error

        call fail(error, bad_keyword, filled("{} is not an option keyword.", quoted(words)), &
                  filled('The nearest keyword is "{}".', keywords(nearest_keyword(words))%name))
    end subroutine fail_for_keyword

    pure logical function is_switch(word)
        character(len=*), intent(in) :: word
        character(len=3) :: short

        short = word
        short = upper_case(short)
        is_switch = len(word) <= len(short) .and. (short == "ON" .or. short == "OFF")
    end function is_switch

    pure logical function is_letter(symbol)
        character(len=1), intent(in) :: symbol

        is_letter = lge(upper_case(symbol), "A") .and. lle(upper_case(symbol), "Z")
    end function is_letter
end module nag_compat_option_parser
