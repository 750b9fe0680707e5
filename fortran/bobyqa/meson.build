# The modules of the method, each after those that it uses.
method_sources = []
foreach name : [
  'kernels', 'state', 'units', 'evaluation', 'start', 'trust_step', 'lagrange', 'geometry',
  'update', 'shift', 'rescue', 'iteration', 'search',
]
  method_sources += f'@name@.f90'
endforeach

# Two of gfortran's optimisations lose time here: calling memset or memcpy for a short loop, and
# gathering scalars from several columns into one register.
compiler = meson.get_compiler('fortran')
method_args = []
if compiler.get_id() == 'gcc'
  method_args = ['-fno-tree-loop-distribute-patterns', '-fno-tree-slp-vectorize']
endif

layers += static_library(
  'bobyqa_portable',
  'settings.f90',
  method_sources,
  fortran_args: method_args,
  link_with: layers,
  pic: true,
)

# On Windows GCC spills AVX registers to a stack that it has not aligned for them, so there the
# assembler must make every move an unaligned one.
avx2_args = ['-mavx2']
if host_machine.system() in ['windows', 'cygwin'] and compiler.get_id() == 'gcc'
  avx2_args += '-Wa,-muse-unaligned-vector-move'
endif

# The method is compiled again for AVX2, with its modules renamed. They are joined in one file so
# that the kernels can be inlined; line markers point debuggers and gcov at the originals.
fs = import('fs')
joined = ''
if host_machine.cpu_family() == 'x86_64' and compiler.has_multi_arguments(avx2_args)
  foreach source : method_sources
    renamed = fs.read(source).replace('nag_compat_bobyqa_', 'nag_compat_avx2_')
    joined += '# 1 "@0@"\n'.format(fs.as_posix(meson.current_source_dir() / source))
    joined += renamed.replace('nag_compat_avx2_settings', 'nag_compat_bobyqa_settings')
  endforeach
else
  avx2_args = []
  joined = 'module nag_compat_avx2_search\nuse nag_compat_bobyqa_search\nend module'
endif
layers += static_library(
  'bobyqa_avx2',
  configure_file(
    input: 'avx2.f90.in',
    output: 'avx2.f90',
    configuration: {'source': joined},
  ),
  fortran_args: method_args + avx2_args,
  link_with: layers,
  pic: true,
)

sources = files('bobyqa.f90', 'has_avx2.c')
