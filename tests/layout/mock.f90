! The names that solves.f90 takes from the old library. Like that, it does Fortran input and output.

subroutine e04jcf()
    implicit none
    print *, "This is the mock."
    error stop
end subroutine e04jcf

subroutine e04jcp()
    implicit none
end subroutine e04jcp

subroutine e05jaf()
    implicit none
end subroutine e05jaf

subroutine e05jbf()
    implicit none
end subroutine e05jbf

subroutine e05jbk()
    implicit none
end subroutine e05jbk

subroutine e05jcf()
    implicit none
end subroutine e05jcf

subroutine e05jkf()
    implicit none
end subroutine e05jkf

subroutine x04acf()
    implicit none
end subroutine x04acf
