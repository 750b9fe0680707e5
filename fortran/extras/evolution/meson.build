sources = files('adaptation.f90', 'ellipsoid.f90', 'evolution.f90')
