# The Python package's second set of libraries and modules, with 64-bit integers. The width belongs
# to a whole build, so this runs another one, with the same compilers and options.

meson_command = find_program('meson')
inner_build = meson.current_build_dir() / 'build'
inner_prefix = meson.current_build_dir() / 'ilp64'

inner_options = []
foreach name : [
  'optimization', 'debug', 'werror', 'b_coverage', 'b_sanitize', 'fortran_args', 'c_args',
]
  inner_options += '-D@0@=@1@'.format(name, get_option(name))
endforeach
run_command(
  meson_command, 'setup', inner_build, meson.project_source_root(),
  import('fs').is_dir(inner_build / 'meson-info') ? ['--reconfigure'] : [],
  '--prefix', inner_prefix, '-Dilp64=true', '-Dbundled=true', inner_options,
  env: {
    'FC': ' '.join(fortran.cmd_array()),
    'CC': ' '.join(meson.get_compiler('c').cmd_array()),
  },
  check: true,
)

custom_target(
  'ilp64',
  output: 'ilp64',
  command: [meson_command, 'install', '--quiet', '-C', inner_build],
  build_always_stale: true,
  build_by_default: true,
)
install_subdir(inner_prefix, install_dir: package_dir)
