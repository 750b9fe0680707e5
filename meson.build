project(
  'nag_compat',
  'fortran',
  'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>=1.0.0',
  default_options: ['buildtype=release', 'warning_level=2', 'c_std=c11'],
)

fortran = meson.get_compiler('fortran')

# The iterates must not depend on the processor, so nothing may be fused or reordered.
fortran_args = ['-ffp-contract=off']
if fortran.get_id() == 'gcc'
  # -frecursive keeps every local array on the stack, which nested and threaded solves need.
  fortran_args += ['-std=f2018', '-pedantic', '-frecursive', '-fno-semantic-interposition']
  # The methods are defined by exact comparisons.
  fortran_args += ['-Wno-compare-reals']
endif
integer_args = get_option('ilp64') ? ['-fdefault-integer-8'] : []
add_project_arguments(fortran_args, integer_args, language: 'fortran')

# Each folder lists its `sources`, and may call only those before it. The libraries are declared
# here so that the name of each object in the archive holds its folder.
layers = []
foreach layer : ['support', 'bobyqa', 'descent', 'mcs', 'strong', 'options', 'drivers', 'api']
  if not import('fs').is_dir('fortran' / layer)
    continue
  endif
  subdir('fortran' / layer)
  layers += static_library(layer, sources, link_with: layers, pic: true)
endforeach

# The Python package keeps the library for Fortran and C programs inside itself.
if get_option('python')
  assert(not get_option('ilp64'), 'The Python package has 32-bit integers only.')
  python = import('python').find_installation(pure: false)
  package_dir = python.get_install_dir() / 'nag_compat'
  library_dir = package_dir / 'lib'
  header_dir = package_dir / 'include'
  module_dir = header_dir
  subdir('nag_compat')
else
  library_dir = get_option('libdir')
  header_dir = get_option('includedir')
  module_dir = header_dir / 'nag_compat'
endif
subdir('fortran')
