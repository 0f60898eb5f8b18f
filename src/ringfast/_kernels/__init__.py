"""The hot loops: typed Cython over NumPy integer arrays. Callers validate; kernels trust."""
