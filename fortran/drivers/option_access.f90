!> What the typed setters and getters share: a keyword, checked against the routine's type.
module nag_compat_option_access
    use nag_compat_comm, only: load_comm, store_comm
    use nag_compat_failure, only: fail, failure
    use nag_compat_kinds, only: wp
    use nag_compat_option_parser, only: look_up, set_option
    use nag_compat_option_table, only: bad_keyword, keyword, takes_nothing, takes_real
    use nag_compat_options, only: option_set
    use nag_compat_text, only: filled
    implicit none
    private
    public :: open_to_get, open_to_set, set_number

    character(len=*), parameter :: advice(takes_nothing:takes_real) = [character(len=52) :: &
        "It has no value; E05JHF says whether it is in force.", &
        "It is ON or OFF: use E05JEF and E05JJF.", &
        "It is an integer: use E05JFF and E05JKF.", &
        "It is a real number: use E05JGF and E05JLF."]

contains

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
        if (error%code == 0) call store_comm(options, comm)
    end subroutine set_number

    pure subroutine fail_for_type(key, error)
        type(keyword), intent(in) :: key
        type(failure), intent(out) :: error

        call fail(error, bad_keyword, filled('"{}" is not an option of this type.', key%name), &
                  advice(key%takes))
    end subroutine fail_for_type
end module nag_compat_option_access
