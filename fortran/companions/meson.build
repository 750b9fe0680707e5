# A program's compiler reads these, after the two modules that they build on.
companion_modules = files('nag_compat_companions.f90', 'nag_compat_lapack.f90', 'nag_library.f90')
install_data(companion_modules, install_dir: module_dir / 'companions', install_tag: 'devel')
custom_target(
  'companion_module_files',
  input: [module_sources[0], module_sources[1], companion_modules],
  output: [
    'nag_compat_companion_interfaces.mod',
    'nag_compat_companions.mod',
    'nag_compat_lapack.mod',
    'nag_library.mod',
  ],
  command: compile_modules,
  install: true,
  install_dir: module_dir / 'companions',
  install_tag: 'devel',
)

# One routine a file, so that only a program which calls C05NBF or C05QBF needs cminpack.
sources = files(
  'brent.f90',
  'c05nbf.f90',
  'c05qbf.f90',
  'e04aba.f90',
  'e04abf.f90',
  'minimum.f90',
  'roots.f90',
)
