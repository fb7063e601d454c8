"""The machinery that kernels are written with: compiling, caching, tracing and SIMD lanes."""
