# The flags of each Fortran compiler, by meson's name for it.
#
#   exact      The iterates must not depend on the processor, so nothing may be fused or reordered.
#   reentrant  No local variable may be static, since solves nest and run in threads.
#   ilp64      Default integers have 64 bits.
#   modules    Write only the module files, into the folder that follows.
intel = {
  'exact': ['-fp-model=strict', '-no-fma', '-assume', 'protect_parens'],
  'reentrant': ['-recursive'],
  'ilp64': ['-i8'],
  'modules': ['-syntax-only', '-module'],
}
gcc_like = {
  'exact': ['-ffp-contract=off'],
  'reentrant': [],
  'ilp64': ['-fdefault-integer-8'],
  'modules': ['-fsyntax-only', '-J'],
}
compilers = {
  'gcc': gcc_like + {'reentrant': ['-frecursive']},
  'llvm-flang': gcc_like,
  'intel': intel,
  'intel-llvm': intel,
  'nagfor': {
    # It compiles by way of C. Without -ieee=full, a NaN stops the program.
    'exact': ['-ieee=full', '-Wc,-ffp-contract=off'],
    'reentrant': ['-recursive'],
    'ilp64': ['-i8'],
    'modules': ['-M', '-mdir'],
  },
}

fortran = meson.get_compiler('fortran')
if fortran.get_id() in compilers
  dialect = compilers[fortran.get_id()]
else
  warning(
    'The flags of this Fortran compiler are not known. Give those that keep its arithmetic exact',
    'and its procedures reentrant with -Dfortran_args, or add them to fortran/compiler.',
  )
  dialect = gcc_like + {'exact': fortran.get_supported_arguments(gcc_like['exact'])}
endif

integer_args = get_option('ilp64') ? dialect['ilp64'] : []
c_integer_args = get_option('ilp64') ? ['-DNAG_COMPAT_ILP64'] : []
add_project_arguments(dialect['exact'], dialect['reentrant'], integer_args, language: 'fortran')
compile_modules = [fortran.cmd_array(), integer_args, dialect['modules'], '@OUTDIR@', '@INPUT@']

# What a C compiler must link beside the library. For other compilers, Fortran does the linking.
runtime = []
if fortran.get_id() == 'gcc'
  # The methods are defined by exact comparisons.
  add_project_arguments('-std=f2018', '-pedantic', '-Wno-compare-reals', language: 'fortran')
  add_project_arguments('-fno-semantic-interposition', language: 'fortran')
  has_quadmath = fortran.find_library('quadmath', required: false).found()
  runtime = ['-lgfortran'] + (has_quadmath ? ['-lquadmath'] : []) + ['-lm']
endif

# For `nag-compat config`.
compiler_facts = configure_file(
  input: 'compiler.json.in',
  output: 'compiler.json',
  configuration: {'ilp64': ' '.join(dialect['ilp64']), 'runtime': ' '.join(runtime)},
)
