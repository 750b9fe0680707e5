!> The option routines, all but the reporting of `error`. A call that fails leaves COMM as it was.
module nag_compat_option_access
    use nag_compat_comm, only: create_comm, load_comm, store_comm
    use nag_compat_failure, only: fail, failure
    use nag_compat_kinds, only: wp
    use nag_compat_option_environment, only: take_starting_values
    use nag_compat_option_file, only: options_file, read_options
    use nag_compat_option_parser, only: apply_words, look_up, set_option, set_switch, split_string
    use nag_compat_option_table, only: bad_keyword, every_option, keyword, takes_integer, &
        takes_nothing, takes_real, takes_switch
    use nag_compat_option_words, only: word_list
    use nag_compat_options, only: integer_option, is_set, option_set, real_option, switch_option
    use nag_compat_text, only: filled
    implicit none
    private
    public :: get_integer, get_on_or_off, get_real, get_whether_set, initialise_comm, &
        set_from_file, set_from_string, set_number, set_on_or_off

    character(len=*), parameter :: advice(takes_nothing:takes_real) = [character(len=52) :: &
        "It has no value; E05JHF says whether it is in force.", &
        "It is ON or OFF: use E05JEF and E05JJF.", &
        "It is an integer: use E05JFF and E05JKF.", &
        "It is a real number: use E05JGF and E05JLF."]

contains

    !> After bad starting values COMM is left uninitialised, so that no solve runs without them.
    subroutine initialise_comm(n, comm, lcomm, error)
        integer, intent(in) :: n, lcomm
        real(wp), intent(inout) :: comm(lcomm)
        type(failure), intent(out) :: error
        type(option_set) :: options

        call create_comm(n, comm, lcomm, error)
        if (error%code == 0) call load_comm(comm, lcomm, options, error)
        if (error%code /= 0) return
        comm = 0
        call take_starting_values(options, error)
        if (error%code == 0) call store_comm(options, comm)
    end subroutine initialise_comm

    subroutine set_from_file(file, comm, lcomm, error)
        class(options_file), intent(inout) :: file
        integer, intent(in) :: lcomm
        real(wp), intent(inout) :: comm(lcomm)
        type(failure), intent(out) :: error
        type(option_set) :: options

        call load_comm(comm, lcomm, options, error)
        if (error%code == 0) call read_options(options, file, error)
        if (error%code == 0) call save_options(options, comm, error)
    end subroutine set_from_file

    subroutine set_from_string(optstr, comm, lcomm, error)
        character(len=*), intent(in) :: optstr
        integer, intent(in) :: lcomm
        real(wp), intent(inout) :: comm(lcomm)
        type(failure), intent(out) :: error
        type(option_set) :: options
        type(word_list) :: words

        call load_comm(comm, lcomm, options, error)
        if (error%code == 0) call split_string(optstr, words, error)
        if (error%code == 0) call apply_words(options, words, error)
        if (error%code == 0) call save_options(options, comm, error)
    end subroutine set_from_string

    subroutine set_on_or_off(optstr, value, comm, lcomm, error)
        character(len=*), intent(in) :: optstr, value
        integer, intent(in) :: lcomm
        real(wp), intent(inout) :: comm(lcomm)
        type(failure), intent(out) :: error
        type(option_set) :: options
        type(keyword) :: key
        type(word_list) :: words

        call open_to_set(optstr, takes_switch, comm, lcomm, options, key, error)
        if (error%code == 0) call split_string(value, words, error)
        if (error%code == 0) call set_switch(options, key, words%chars(:words%length), error)
        if (error%code == 0) call save_options(options, comm, error)
    end subroutine set_on_or_off

    subroutine set_number(optstr, takes, value, comm, lcomm, error)
        character(len=*), intent(in) :: optstr
        integer, intent(in) :: takes, lcomm
        real(wp), intent(in) :: value
        real(wp), intent(inout) :: comm(lcomm)
        type(failure), intent(out) :: error
        type(option_set) :: options
        type(keyword) :: key

        call open_to_set(optstr, takes, comm, lcomm, options, key, error)
        if (error%code == 0) call set_option(options, key, value, error)
        if (error%code == 0) call save_options(options, comm, error)
    end subroutine set_number

    !> Defaults returns to the state that E05JAF leaves, and so to the starting values.
    subroutine save_options(options, comm, error)
        type(option_set), intent(inout) :: options
        real(wp), contiguous, intent(inout) :: comm(:)
        type(failure), intent(out) :: error

        if (options%was_reset) call take_starting_values(options, error)
        if (error%code == 0) call store_comm(options, comm)
    end subroutine save_options

    !> 1 or 0. Of a pair such as Minimize and Maximize, only the one given last counts as set.
    pure subroutine get_whether_set(optstr, value, comm, lcomm, error)
        character(len=*), intent(in) :: optstr
        integer, intent(out) :: value
        integer, intent(in) :: lcomm
        real(wp), intent(in) :: comm(lcomm)
        type(failure), intent(out) :: error
        type(option_set) :: options
        type(keyword) :: key

        value = 0
        call load_comm(comm, lcomm, options, error)
        if (error%code == 0) call look_up(optstr, key, error)
        if (error%code /= 0) return
        if (key%option == every_option) then
            call fail(error, bad_keyword, '"Defaults" is an action, and cannot be queried.')
        else if (key%takes /= takes_nothing .or. &
                 real_option(options, key%option) == key%preset) then
            value = merge(1, 0, is_set(options, key%option))
        end if
    end subroutine get_whether_set

    pure subroutine get_on_or_off(optstr, value, comm, lcomm, error)
        character(len=*), intent(in) :: optstr
        character(len=*), intent(out) :: value
        integer, intent(in) :: lcomm
        real(wp), intent(in) :: comm(lcomm)
        type(failure), intent(out) :: error
        type(option_set) :: options
        type(keyword) :: key

        value = ""
        call open_to_get(optstr, takes_switch, comm, lcomm, options, key, error)
        if (error%code == 0) value = merge("ON ", "OFF", switch_option(options, key%option))
    end subroutine get_on_or_off

    pure subroutine get_integer(optstr, value, comm, lcomm, error)
        character(len=*), intent(in) :: optstr
        integer, intent(out) :: value
        integer, intent(in) :: lcomm
        real(wp), intent(in) :: comm(lcomm)
        type(failure), intent(out) :: error
        type(option_set) :: options
        type(keyword) :: key

        value = 0
        call open_to_get(optstr, takes_integer, comm, lcomm, options, key, error)
        if (error%code == 0) value = integer_option(options, key%option)
    end subroutine get_integer

    pure subroutine get_real(optstr, value, comm, lcomm, error)
        character(len=*), intent(in) :: optstr
        real(wp), intent(out) :: value
        integer, intent(in) :: lcomm
        real(wp), intent(in) :: comm(lcomm)
        type(failure), intent(out) :: error
        type(option_set) :: options
        type(keyword) :: key

        value = 0
        call open_to_get(optstr, takes_real, comm, lcomm, options, key, error)
        if (error%code == 0) value = real_option(options, key%option)
    end subroutine get_real

    !> Load COMM and find a keyword whose value is of the given type.
    pure subroutine open_to_get(optstr, takes, comm, lcomm, options, key, error)
        character(len=*), intent(in) :: optstr
        integer, intent(in) :: takes, lcomm
        real(wp), intent(in) :: comm(lcomm)
        type(option_set), intent(out) :: options
        type(keyword), intent(out) :: key
        type(failure), intent(out) :: error

        call open_to_set(optstr, takes, comm, lcomm, options, key, error)
        if (error%code /= 0) return
        if (key%takes /= takes) call fail_for_type(key, error)
    end subroutine open_to_get

    !> As `open_to_get`, but a keyword that takes no value will do as well.
    pure subroutine open_to_set(optstr, takes, comm, lcomm, options, key, error)
        character(len=*), intent(in) :: optstr
        integer, intent(in) :: takes, lcomm
        real(wp), intent(in) :: comm(lcomm)
        type(option_set), intent(out) :: options
        type(keyword), intent(out) :: key
        type(failure), intent(out) :: error

        call load_comm(comm, lcomm, options, error)
        if (error%code == 0) call look_up(optstr, key, error)
        if (error%code /= 0) return
        if (key%takes /= takes .and. key%takes /= takes_nothing) call fail_for_type(key, error)
    end subroutine open_to_set

    pure subroutine fail_for_type(key, error)
        type(keyword), intent(in) :: key
        type(failure), intent(out) :: error

        call fail(error, bad_keyword, filled('"{}" is not an option of this type.', key%name), &
                  advice(key%takes))
    end subroutine fail_for_type
end module nag_compat_option_access
