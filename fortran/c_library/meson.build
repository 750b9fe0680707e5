install_subdir(
  'include',
  install_dir: module_dir / 'c_library',
  strip_directory: true,
  install_tag: 'devel',
)

headers = files('bridge.h')
sources = files(
  'bridge.f90',
  'e04jcc.c',
  'e05jbc.c',
  'errors.c',
  'files.c',
  'interop.f90',
  'memory.c',
  'names.c',
  'option_file.f90',
  'options.c',
)
