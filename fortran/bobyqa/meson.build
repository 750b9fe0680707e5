# The method is compiled several times from one source, and bobyqa.f90 chooses among the copies.

is_windows = host_machine.system() in ['windows', 'cygwin']

# The rows of the table of flags that this compiler takes for this processor.
tuning = {}
foreach purpose : ['kernels', 'fixed', 'avx2', 'avx512']
  args = []
  if host_machine.cpu_family() == 'x86_64' or not purpose.startswith('avx')
    foreach row : rows.get(purpose, [])
      # On Windows GCC spills registers to a stack that it has not aligned for them.
      if purpose.startswith('avx') and family == 'gfortran' and is_windows
        row += ['-Wa,-muse-unaligned-vector-move']
      endif
      args += fortran.has_multi_arguments(row) ? row : []
    endforeach
  endif
  tuning += {purpose: args}
endforeach

# `rows` fixes the lengths of the vectors over variables and over slots.
copies = {
  'portable': {'lanes': 4, 'rows': [0, 0], 'flags': ['kernels']},
  'avx2': {'lanes': 4, 'rows': [0, 0], 'flags': ['kernels', 'avx2']},
  'avx512': {'lanes': 8, 'rows': [0, 0], 'flags': ['kernels', 'avx512']},
  'fixed_4': {'lanes': 4, 'rows': [4, 12], 'flags': ['kernels', 'avx2', 'fixed']},
  'fixed_8': {'lanes': 4, 'rows': [8, 12], 'flags': ['kernels', 'avx2', 'fixed']},
}

layers += static_library('bobyqa_settings', 'settings.f90', link_with: layers, pic: true)
copy_sources = []
copy_libraries = []
foreach name, copy : copies
  prefix = f'nag_compat_@name@_'
  fixed = copy['rows'][0] > 0
  libraries = layers
  joined = ''
  if name in tuning and tuning[name].length() == 0
    joined = f'module @prefix@search\nuse nag_compat_portable_search\nend module'
    libraries += copy_libraries[0]
  else
    # The modules are renamed, and joined so that the kernels can be inlined. Each comes after
    # those that it uses. Line markers point debuggers and gcov at the originals.
    foreach module : [
      'registers', 'products', 'rank_updates', fixed ? 'fixed_vectors' : 'vectors', 'state',
      'units', 'evaluation', 'start', 'trust_step', 'lagrange', 'geometry', 'update', 'shift',
      'rescue', 'iteration', 'search',
    ]
      joined += '# 1 "@0@/@1@.f90"\n'.format(fs.as_posix(meson.current_source_dir()), module)
      joined += fs.read(f'@module@.f90').replace('nag_compat_bobyqa_', prefix)
    endforeach
  endif
  source = configure_file(
    input: 'copy.f90.in',
    output: f'@name@.f90',
    configuration: {
      'flags': ' '.join(copy['flags']),
      'prefix': prefix,
      'lanes': copy['lanes'],
      'n_rows': copy['rows'][0],
      'm_rows': copy['rows'][1],
      'source': joined.replace(f'@prefix@settings', 'nag_compat_bobyqa_settings'),
    },
  )
  args = []
  foreach purpose : copy['flags']
    args += tuning[purpose]
  endforeach
  copy_sources += source
  copy_libraries += static_library(
    f'bobyqa_@name@',
    source,
    fortran_args: args,
    link_with: libraries,
    pic: true,
  )
endforeach
layers += copy_libraries
shipped += {'library/copies': [files('settings.f90'), copy_sources]}

sources = files('bobyqa.f90', 'processor.c')
