!> Every routine of nag_compat, under NAG's short and long names, and the kind nag_wp.
module nag_compat_library
    use nag_compat_interfaces, only: nag_wp, &
        e04jcf, e04jcp, e05jaf, e05jbf, e05jbk, e05jcf, e05jdf, e05jef, e05jff, e05jgf, e05jhf, &
        e05jjf, e05jkf, e05jlf, x02ajf, x02akf, x02alf, x02amf, x02bbf, x02bef, x02bhf, x02bjf, &
        x02bkf, x02blf, x04aaf, x04abf, x04acf, x04adf, x04baf
    use nag_compat_interfaces, only: &
        nagf_opt_bounds_bobyqa_func => e04jcf, &
        nagf_glopt_bnd_mcs_init => e05jaf, &
        nagf_glopt_bnd_mcs_solve => e05jbf, &
        nagf_glopt_bnd_mcs_optset_file => e05jcf, &
        nagf_glopt_bnd_mcs_optset_string => e05jdf, &
        nagf_glopt_bnd_mcs_optset_char => e05jef, &
        nagf_glopt_bnd_mcs_optset_int => e05jff, &
        nagf_glopt_bnd_mcs_optset_real => e05jgf, &
        nagf_glopt_bnd_mcs_option_check => e05jhf, &
        nagf_glopt_bnd_mcs_optget_char => e05jjf, &
        nagf_glopt_bnd_mcs_optget_int => e05jkf, &
        nagf_glopt_bnd_mcs_optget_real => e05jlf, &
        nagf_machine_precision => x02ajf, &
        nagf_machine_real_smallest => x02akf, &
        nagf_machine_real_largest => x02alf, &
        nagf_machine_real_safe => x02amf, &
        nagf_machine_integer_max => x02bbf, &
        nagf_machine_decimal_digits => x02bef, &
        nagf_file_set_unit_error => x04aaf, &
        nagf_file_set_unit_advisory => x04abf, &
        nagf_file_open => x04acf, &
        nagf_file_close => x04adf, &
        nagf_file_line_write => x04baf
    implicit none
    public
end module nag_compat_library
