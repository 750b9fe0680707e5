sources = files('exponential.f90', 'regression.f90', 'shield.f90')
