# What Fortran and C programs compile and link against.

static_lib = static_library(
  'nag_compat',
  program_host_source,
  link_whole: layers,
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
  command: [fortran.cmd_array(), integer_args, '-fsyntax-only', '-J', '@OUTDIR@', '@INPUT@'],
  install: true,
  install_dir: module_dir,
  install_tag: 'devel',
)

if not get_option('python')
  shared_lib = shared_library(
    'nag_compat',
    program_host_source,
    link_whole: layers,
    link_language: 'fortran',
    version: meson.project_version(),
    install: true,
  )
  runtime = []
  if fortran.get_id() == 'gcc'
    has_quadmath = fortran.find_library('quadmath', required: false).found()
    runtime = ['-lgfortran', has_quadmath ? '-lquadmath' : [], '-lm']
  endif
  import('pkgconfig').generate(
    name: 'nag_compat',
    description: 'Drop-in replacement for the solvers E04JCF and E05JBF',
    libraries: ['-L${libdir}', '-lnag_compat'],
    libraries_private: runtime,
    subdirs: ['.', 'nag_compat'],
    extra_cflags: get_option('ilp64') ? ['-DNAG_COMPAT_ILP64'] : [],
  )
endif
