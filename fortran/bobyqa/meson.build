# The method is compiled several times from one source, and bobyqa.f90 chooses among the copies.

fs = import('fs')
compiler = meson.get_compiler('fortran')

# `!$omp simd` marks the loops over whole registers. It needs no OpenMP library.
method_args = compiler.first_supported_argument('-fopenmp-simd', '-qopenmp-simd')
fixed_args = []
if compiler.get_id() == 'gcc'
  # The other loops are short or serial, and these transformations of them only lose time.
  method_args += compiler.get_supported_arguments(
    '-fno-loop-unroll-and-jam',
    '-fno-split-loops',
    '-fno-tree-loop-distribute-patterns',
    '-fno-tree-slp-vectorize',
    '-fno-unswitch-loops',
    '-fno-version-loops-for-strides',
    '-fvect-cost-model=very-cheap',
  )
  # Let the fixed lengths reach every kernel.
  fixed_args = ['-finline-limit=400', '--param=ipa-cp-eval-threshold=1']
endif

# The flags for each extension, or none where it cannot be used.
extensions = {'avx2': [], 'avx512': []}
if host_machine.cpu_family() == 'x86_64'
  # On Windows GCC spills registers to a stack that it has not aligned for them.
  misaligned = host_machine.system() in ['windows', 'cygwin'] and compiler.get_id() == 'gcc'
  foreach name, args : {'avx2': ['-mavx2'], 'avx512': ['-mavx512f', '-mprefer-vector-width=512']}
    args += misaligned ? ['-Wa,-muse-unaligned-vector-move'] : []
    if compiler.has_multi_arguments(args)
      extensions += {name: args}
    endif
  endforeach
endif

# `rows` fixes the lengths of the vectors over variables and over slots.
copies = {
  'portable': {'lanes': 4, 'rows': [0, 0], 'args': []},
  'avx2': {'lanes': 4, 'rows': [0, 0], 'args': extensions['avx2']},
  'avx512': {'lanes': 8, 'rows': [0, 0], 'args': extensions['avx512']},
  'fixed_4': {'lanes': 4, 'rows': [4, 12], 'args': extensions['avx2']},
  'fixed_8': {'lanes': 4, 'rows': [8, 12], 'args': extensions['avx2']},
}

layers += static_library('bobyqa_settings', 'settings.f90', link_with: layers, pic: true)
copy_libraries = []
foreach name, copy : copies
  prefix = f'nag_compat_@name@_'
  fixed = copy['rows'][0] > 0
  libraries = layers
  joined = ''
  if name in extensions and copy['args'].length() == 0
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
      'prefix': prefix,
      'lanes': copy['lanes'],
      'n_rows': copy['rows'][0],
      'm_rows': copy['rows'][1],
      'source': joined.replace(f'@prefix@settings', 'nag_compat_bobyqa_settings'),
    },
  )
  copy_libraries += static_library(
    f'bobyqa_@name@',
    source,
    fortran_args: method_args + copy['args'] + (fixed ? fixed_args : []),
    link_with: libraries,
    pic: true,
  )
endforeach
layers += copy_libraries

sources = files('bobyqa.f90', 'processor.c')
