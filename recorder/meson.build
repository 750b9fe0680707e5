# The shim that records the solves of any library. It finds the width of the integers at run time.

# A solver has a file to itself, so that a linker asks only for those that a program calls.
recorder_sources = files(
  'check.c',
  'choice.c',
  'e04jcf.c',
  'e05jbf.c',
  'file.c',
  'finding.c',
  'ilp64.c',
  'launch.c',
  'library.c',
  'lock.c',
  'numbers.c',
  'options.c',
  'past.c',
  'ranks.c',
  'run.c',
  'sample.c',
  'solve.c',
  'text.c',
  'twins.c',
  'unseen.c',
)
recorder_headers = files(
  'check.h',
  'file.h',
  'launch.h',
  'library.h',
  'lock.h',
  'numbers.h',
  'options.h',
  'past.h',
  'ranks.h',
  'run.h',
  'sample.h',
  'solve.h',
  'text.h',
  'twins.h',
)

# It is often wanted on another machine, where the old library is licensed.
if get_option('python')
  recorder_source_dir = package_dir / 'recorder'
else
  recorder_source_dir = get_option('datadir') / 'nag_compat' / 'recorder'
endif
install_data(
  recorder_sources,
  recorder_headers,
  install_dir: recorder_source_dir,
  install_tag: 'devel',
)

# It needs POSIX, and the --wrap or the LD_PRELOAD of an ELF system.
if host_machine.system() == 'linux'
  static_library(
    'nag_compat_record',
    recorder_sources,
    gnu_symbol_visibility: 'hidden',
    pic: true,
    install: true,
    install_dir: library_dir,
  )
  # It is loaded into programs that have no sanitizer's run-time library.
  shared_module(
    'nag_compat_preload',
    recorder_sources,
    c_args: '-DNAGREC_PRELOAD',
    dependencies: [
      dependency('threads'),
      meson.get_compiler('c').find_library('dl', required: false),
      meson.get_compiler('c').find_library('m', required: false),
    ],
    gnu_symbol_visibility: 'hidden',
    override_options: 'b_sanitize=none',
    install: true,
    install_dir: library_dir,
  )
endif
