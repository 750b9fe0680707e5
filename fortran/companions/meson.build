subdir('aliases')

# A program's compiler reads these, after the two modules that they build on.
companion_modules = [
  files('nag_compat_companions.f90', 'nag_compat_more_companions.f90', 'nag_compat_lapack.f90'),
  alias_module,
  files('nag_library.f90'),
]
install_data(
  companion_modules,
  alias_table,
  install_dir: module_dir / 'companions',
  install_tag: 'devel',
)
custom_target(
  'companion_module_files',
  input: [module_sources[0], module_sources[1], companion_modules],
  output: [
    'nag_compat_companion_interfaces.mod',
    'nag_compat_companions.mod',
    'nag_compat_more_interfaces.mod',
    'nag_compat_more_companions.mod',
    'nag_compat_lapack.mod',
    'nag_compat_lapack_aliases.mod',
    'nag_library.mod',
  ],
  command: compile_modules,
  install: true,
  install_dir: module_dir / 'companions',
  install_tag: 'devel',
)

# One routine a file, so that only a program which calls C05NBF or C05QBF needs cminpack,
# and only one which calls E04JAF needs a FUNCT1.
sources = alias_sources + files(
  'bounded.f90',
  'brent.f90',
  'c05nbf.f90',
  'c05qbf.f90',
  'complex_dots.c',
  'descent.f90',
  'e04aba.f90',
  'e04abf.f90',
  'e04jaf.f90',
  'e04jyf.f90',
  'funct1.f90',
  'minimum.f90',
  'roots.f90',
  'x01aaf.f90',
)
