project(
  'nag_compat',
  'fortran',
  'c',
  version: '1.3.0',
  license: 'MIT',
  meson_version: '>=1.0.0',
  default_options: ['buildtype=release', 'warning_level=2', 'c_std=c11'],
)

subdir('fortran/compiler')

# Each folder lists its `sources`, and may call only those before it. The libraries are declared
# here so that the name of each object in the archive holds its folder.
layers = []
shipped = {}
extras = []
if get_option('extras')
  foreach folder : ['common', 'evolution', 'descent', 'extensions', 'strong', 'entry']
    extras += 'extras' / folder
  endforeach
endif
foreach folder : ['support', 'mcs', 'bobyqa', 'options'] + extras + ['drivers', 'api']
  subdir('fortran' / folder)
  layers += static_library(fs.name(folder), sources, link_with: layers, pic: true)
  shipped += {'library' / fs.name(folder): sources}
endforeach

# The Python package keeps the library for Fortran and C programs inside itself.
if get_option('python')
  assert(not get_option('ilp64'), 'Python has 32-bit integers. Programs use `config --ilp64`.')
  assert(get_option('extras'), 'The Python package needs the extras.')
  python = import('python').find_installation(pure: false)
  package_dir = python.get_install_dir() / 'nag_compat'
  library_dir = package_dir / 'lib'
  header_dir = package_dir / 'include'
  module_dir = header_dir
  install_data(compiler_facts, install_dir: library_dir)
  subdir('nag_compat')
  if get_option('bundle_ilp64') and not meson.is_cross_build()
    subdir('fortran/ilp64')
  endif
elif get_option('bundled')
  library_dir = 'lib'
  header_dir = 'include'
  module_dir = header_dir
else
  library_dir = get_option('libdir')
  header_dir = get_option('includedir')
  module_dir = header_dir / 'nag_compat'
endif
subdir('fortran')

# One recorder serves both widths of integer.
if not get_option('bundled')
  subdir('recorder')
endif

# From these `nag-compat` makes the libraries for another compiler, or another width of integer.
if get_option('python')
  foreach folder, sources : shipped
    foreach source : sources
      # A wheel takes a file only once, and these are with the module files.
      if source not in module_sources
        install_data(source, install_dir: package_dir / 'source' / folder)
      endif
    endforeach
  endforeach
  install_data(flag_table, install_dir: package_dir / 'source')
endif
