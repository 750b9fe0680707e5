numpy_folders = run_command(
  python,
  '-c',
  'import numpy, numpy.f2py; print(numpy.get_include()); print(numpy.f2py.get_include())',
  check: true,
).stdout().strip().split('\n')

wrappers = custom_target(
  'f2py',
  input: 'extension/_fortran.pyf',
  output: '_fortranmodule.c',
  command: [
    python, '-m', 'numpy.f2py', '@INPUT@',
    '--build-dir', '@OUTDIR@', '--no-wrap-functions', '--skip-empty-wrappers', '--quiet',
  ],
)

c = meson.get_compiler('c')
python_args = ['-DNPY_NO_DEPRECATED_API=NPY_1_7_API_VERSION']
foreach folder : numpy_folders
  python_args += ['-isystem', folder]
endforeach
python_includes = [include_directories('extension'), api_include]

# f2py's code is not ours to keep free of warnings.
generated = static_library(
  'generated',
  wrappers,
  numpy_folders[1] / 'fortranobject.c',
  c_args: python_args + ['-w'],
  include_directories: python_includes,
  dependencies: python.dependency(),
  pic: true,
)

# Hidden, the NAG names cannot be confused with those of another library in the process. The linker
# hides them, since ifx would hide its references to its own run-time library as well.
exports = '-Wl,--version-script=' + meson.current_source_dir() / 'extension/exports.map'
python.extension_module(
  '_fortran',
  'extension/bridge.c',
  'extension/companions.f90',
  'extension/host.c',
  'extension/host.f90',
  'extension/optimize.f90',
  '../fortran/companions/bounded.f90',
  '../fortran/companions/brent.f90',
  '../fortran/companions/descent.f90',
  '../fortran/companions/funct1.f90',
  '../fortran/companions/minimum.f90',
  c_args: python_args,
  include_directories: python_includes,
  link_whole: [generated] + layers,
  link_args: c.get_supported_link_arguments(exports) + dialect['python'],
  link_language: 'fortran',
  gnu_symbol_visibility: 'default',
  install: true,
  subdir: 'nag_compat',
)

# Python leaves these in a checkout that it has been run from.
list_caches = '''
import pathlib, sys
root = pathlib.Path(sys.argv[1])
print(*(p.parent.relative_to(root) / "__pycache__" for p in root.rglob("__init__.py")))
'''
caches = run_command(python, '-c', list_caches, meson.current_source_dir(), check: true)
install_subdir(
  '.',
  install_dir: package_dir,
  strip_directory: true,
  exclude_files: 'meson.build',
  exclude_directories: ['extension', caches.stdout().split()],
)
install_subdir('../examples', install_dir: package_dir, exclude_directories: '__pycache__')
