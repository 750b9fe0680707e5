# What Fortran and C programs compile and link against.

# The installed libraries only gather others, since meson 1.0 cannot both compile and gather.
program_layers = layers + static_library('host', program_host_source, link_with: layers, pic: true)
shipped += {'library/host': program_host_source}
static_lib = static_library(
  'nag_compat',
  link_whole: program_layers,
  pic: true,
  install: true,
  install_dir: library_dir,
)
install_data(c_header, install_dir: header_dir, install_tag: 'devel')

# Module files belong to one compiler, so their sources are installed beside them.
install_data(module_sources, install_dir: module_dir, install_tag: 'devel')
custom_target(
  'module_files',
  input: module_sources,
  output: ['nag_compat_interfaces.mod', 'nag_compat_library.mod', 'nag_library.mod'],
  command: compile_modules,
  install: true,
  install_dir: module_dir,
  install_tag: 'devel',
)

# Further NAG names come only on request, in a library and a folder of their own. Each library is
# static and holds the layers too, since it calls their procedures, which change between releases.
foreach extra : get_option('extras') ? ['c_library', 'companions'] : ['c_library']
  headers = []
  subdir(extra)
  shipped += {extra: [sources, headers]}
  own_layer = static_library(
    extra + '_layer',
    sources,
    c_args: c_integer_args,
    include_directories: [api_include, include_directories('c_library/include')],
    link_with: layers,
    pic: true,
  )
  static_library(
    'nag_compat_' + extra,
    link_whole: program_layers + own_layer,
    pic: true,
    install: true,
    install_dir: library_dir,
  )
endforeach

if not get_option('python') and not get_option('bundled')
  shared_library(
    'nag_compat',
    # Not link_whole, which meson cannot ask of nagfor.
    objects: static_lib.extract_all_objects(recursive: true),
    link_language: 'fortran',
    version: meson.project_version(),
    install: true,
  )
  pkgconfig = import('pkgconfig')
  pkgconfig.generate(
    name: 'nag_compat',
    description: 'Drop-in replacement for the solvers E04JCF and E05JBF',
    libraries: ['-L${libdir}', '-lnag_compat'],
    libraries_private: runtime,
    subdirs: ['.', 'nag_compat'],
    extra_cflags: c_integer_args,
  )
  pkgconfig.generate(
    name: 'nag_compat_c_library',
    description: 'nag_compat with e04jcc, e05jbc and nag.h',
    libraries: ['-L${libdir}', '-lnag_compat_c_library', runtime],
    subdirs: ['nag_compat/c_library', '.', 'nag_compat'],
    extra_cflags: c_integer_args,
  )
  if get_option('extras')
    pkgconfig.generate(
      name: 'nag_compat_companions',
      description: 'nag_compat with C05QBF, E04ABF, E04JYF, the BLAS and LAPACK',
      libraries: ['-L${libdir}', '-lnag_compat_companions', runtime],
      requires: ['cminpack', get_option('ilp64') ? ['lapack64', 'blas64'] : ['lapack', 'blas']],
      subdirs: ['nag_compat/companions', '.', 'nag_compat'],
      extra_cflags: c_integer_args,
    )
  endif
endif
