# Cython 3.0 needs this file for `from ccmrmp_fast cimport cython_risk`.
